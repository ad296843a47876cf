-- Works on a program of several files, of which only the main one is opened.

local function session()
  vim.fn.mkdir("lib")
  vim.fn.writefile({ "def size (n: Nat) : Nat = n;" }, "lib/heap.fsub")
  vim.fn.writefile({ 'import "heap";', '{"😀", size 2};' }, "lib/[é] user.fsub")
  vim.fn.writefile({ 'import "lib/heap" as Heap;', "succ (Heap.size 1);" }, "main.fsub")
  local client = editor.open("main.fsub")
  local function await_faults(what, count)
    editor.await(what, function() return #vim.diagnostic.get(0) == count end)
  end

  -- Another program changes the import, and Neovim says nothing of it.
  editor.go_to([[Heap\.\zssize]])
  assert(editor.ask("hover").contents.value:find("Nat -> Nat", 1, true))
  vim.fn.writefile({ "def size (n: Nat) : Bool = true;" }, "lib/heap.fsub")
  await_faults("the changed import is noticed", 1)
  assert(editor.ask("hover").contents.value:find("Nat -> Bool", 1, true))
  vim.fn.writefile({ "def size (n: Nat) : Nat = n;" }, "lib/heap.fsub")
  await_faults("the mended import is noticed", 0)

  vim.fn.append("$", "  Heap.size   3 ; // unsaved")
  local format = vim.lsp.buf.format or vim.lsp.buf.formatting
  format()
  editor.await("the layout is applied", function() return vim.fn.getline(3):find("^Heap.size 3;") ~= nil end)
  vim.lsp.buf.rename("größe")
  editor.await("the rename is applied", function() return vim.fn.getline(3):find("größe") ~= nil end)
  vim.cmd("silent wall")
  for name, expected in pairs({
    ["main.fsub"] = { 'import "lib/heap" as Heap;', "succ (Heap.größe 1);", "Heap.größe 3;  // unsaved" },
    ["lib/heap.fsub"] = { "def größe (n: Nat) : Nat = n;" },
    ["lib/[é] user.fsub"] = { 'import "heap";', '{"😀", größe 2};' },
  }) do
    assert(vim.deep_equal(vim.fn.readfile(name), expected), vim.inspect(vim.fn.readfile(name)))
  end
  editor.stop(client)
end

editor.run(session)
