-- Edits the test's program as a user would.

local await, go_to, ask = editor.await, editor.go_to, editor.ask

local function session()
  local client = editor.open("zoo é.fsub")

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

  editor.stop(client)
end

editor.run(session)
