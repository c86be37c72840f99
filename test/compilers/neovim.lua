-- Attaches our server, and the one that beside.txt names, to the open file. Hovers, applies the first fix, and prints what it saw.
local function session()
  vim.bo.filetype = 'typescript'
  local commands = { ['drizzle-hybrid'] = 'drizzle-hybrid lsp', beside = vim.fn.readfile('beside.txt')[1] }
  local clients = {}
  for name, command in pairs(commands) do
    local id = vim.lsp.start_client({ name = name, cmd = vim.split(command, ' '), root_dir = vim.fn.getcwd() })
    vim.lsp.buf_attach_client(0, id)
    clients[name] = vim.lsp.get_client_by_id(id)
  end

  local function ours()
    return vim.tbl_filter(function(found) return found.source == 'drizzle-hybrid' end, vim.diagnostic.get(0))
  end
  local function ask(name, method, params)
    vim.wait(60000, function() return clients[name].initialized end)
    return clients[name].request_sync('textDocument/' .. method, params, 60000, 0).result
  end

  vim.wait(60000, function() return #ours() > 0 end)
  local seen = { before = vim.tbl_map(function(found) return found.code end, ours()), hovers = {} }
  vim.fn.search('total()')
  for name in pairs(clients) do seen.hovers[name] = ask(name, 'hover', vim.lsp.util.make_position_params()).contents.value end

  vim.fn.search('===')
  local params = vim.lsp.util.make_range_params()
  params.context = { diagnostics = {} }
  vim.lsp.util.apply_workspace_edit(ask('drizzle-hybrid', 'codeAction', params)[1].edit, 'utf-16')
  seen.cleared = vim.wait(60000, function() return #ours() == 0 end)
  seen.text = table.concat(vim.fn.getline(1, '$'), '\n')
  return seen
end

local ok, result = pcall(session)
io.stdout:write(vim.fn.json_encode(result))
vim.cmd(ok and 'qall!' or 'cquit')
