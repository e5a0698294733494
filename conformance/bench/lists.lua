local function upto(n)
  local list = nil
  while n > 0 do list, n = {n, list}, n - 1 end
  return list
end
local function total(list)
  if list == nil then return 0 end
  return list[1] + total(list[2])
end
local function tree(depth)
  if depth == 0 then return {} end
  return {tree(depth - 1), tree(depth - 1)}
end
local function nodes(node)
  if #node == 0 then return 1 end
  return nodes(node[1]) + nodes(node[2]) + 1
end
local sum = 0
for _ = 1, tonumber(os.getenv("N")) do sum = sum + total(upto(100)) + nodes(tree(6)) end
print(sum)
