-- Connects Neovim 0.7 or later to `fsub lsp`. Copy this file to ~/.config/nvim/plugin/.

local client, root

vim.api.nvim_create_autocmd({ "BufNewFile", "BufRead" }, {
  pattern = "*.fsub",
  command = "setlocal filetype=fsub",
})

vim.api.nvim_create_autocmd("FileType", {
  pattern = "fsub",
  callback = function(event)
    -- One server sees all buffers. It looks for files that are not open under the root.
    root = root or vim.fn.getcwd()
    local config = { name = "fsub", cmd = { "fsub", "lsp" }, root_dir = root }
    if vim.lsp.start then
      vim.lsp.start(config)
    else
      client = client or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(event.buf, client)
    end
    vim.bo.commentstring = "// %s"
    vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"
    vim.keymap.set("n", "K", vim.lsp.buf.hover, { buffer = true })
    vim.keymap.set("n", "gd", vim.lsp.buf.definition, { buffer = true })
    if type(vim.lsp.inlay_hint) == "table" then
      vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
    end
  end,
})
