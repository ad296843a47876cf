-- What the scripts that drive Neovim share.

local PATIENCE = 120000

editor = {}

function editor.await(what, condition)
  assert(vim.wait(PATIENCE, condition, 10), "never happened: " .. what)
end

-- Returns the client, once its server has started.
function editor.open(name)
  vim.cmd("edit " .. vim.fn.fnameescape(name))
  local client
  editor.await("the server starts", function()
    client = (vim.lsp.get_clients or vim.lsp.get_active_clients)()[1]
    return client and client.initialized
  end)
  return client
end

function editor.go_to(pattern)
  assert(vim.fn.search(pattern, "cw") > 0, "not in the buffer: " .. pattern)
end

function editor.ask(method)
  local client = (vim.lsp.get_clients or vim.lsp.get_active_clients)()[1]
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  local _, reply = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, PATIENCE))
  return assert(reply.result, method .. " has no result")
end

function editor.stop(client)
  vim.lsp.stop_client(client.id)
  editor.await("the server stops", function() return vim.lsp.get_client_by_id(client.id) == nil end)
end

-- Quits, with an error if the server lets `session` down.
function editor.run(session)
  local succeeded, fault = pcall(session)
  io.stderr:write(fault or "")
  vim.cmd(succeeded and "qall!" or "cquit")
end
