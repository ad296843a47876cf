-- Edits the test's program as a user would, and quits with an error if the server lets it down.

local PATIENCE = 120000

local function await(what, condition)
  assert(vim.wait(PATIENCE, condition, 10), "never happened: " .. what)
end

local function go_to(pattern)
  assert(vim.fn.search(pattern, "cw") > 0, "not in the buffer: " .. pattern)
end

local function ask(method)
  local params = vim.lsp.util.make_position_params(0, "utf-16")
  local _, reply = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, PATIENCE))
  return assert(reply.result, method .. " has no result")
end

local function session()
  vim.cmd("edit zoo\\ é.fsub")
  local client
  await("the server starts", function()
    client = (vim.lsp.get_clients or vim.lsp.get_active_clients)()[1]
    return client and client.initialized
  end)

  go_to([[elk\.name]])
  assert(ask("hover").contents.value:find("elk : {name:String, weight:Nat}", 1, true))

  vim.cmd("normal! ix")
  await("the typo is reported", function() return #vim.diagnostic.get(0) == 1 end)
  local fault = vim.diagnostic.get(0)[1]
  assert(vim.fn.getline("."):sub(fault.col + 1, fault.end_col) == "xelk", vim.inspect(fault))
  vim.cmd("normal! x")
  await("the report is withdrawn", function() return #vim.diagnostic.get(0) == 0 end)

  go_to([[elk\.\zsname]])
  local labels = vim.tbl_map(function(item) return item.label end, ask("completion"))
  assert(vim.deep_equal(labels, { "name", "weight" }), vim.inspect(labels))
  assert(#ask("documentSymbol") == 4)

  go_to("map (")
  vim.cmd("normal gd")
  await("the library opens", function() return vim.fn.getline("."):find("^def map ") ~= nil end)
  assert(vim.fn.expand("<cword>") == "map")
  assert(ask("hover").contents.value:find("List A -> List B", 1, true))

  vim.lsp.stop_client(client.id)
  await("the server stops", function() return vim.lsp.get_client_by_id(client.id) == nil end)
end

local succeeded, fault = pcall(session)
io.stderr:write(fault or "")
vim.cmd(succeeded and "qall!" or "cquit")
