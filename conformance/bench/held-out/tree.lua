local function add(node, key)
  if not node then return { key = key } end
  if key < node.key then
    node.left = add(node.left, key)
  elseif key > node.key then
    node.right = add(node.right, key)
  end
  return node
end

local function holds(node, key)
  if not node then return false end
  if key == node.key then return true end
  if key < node.key then return holds(node.left, key) end
  return holds(node.right, key)
end

local function height(node)
  return node and math.max(height(node.left), height(node.right)) + 1 or 0
end

local function in_order(node, keys)
  if node then
    in_order(node.left, keys)
    keys[#keys + 1] = node.key
    in_order(node.right, keys)
  end
  return keys
end

local seed = 7
local function next_key()
  seed = (seed * 1103515245 + 12345) % 2147483648
  return seed // 256 % 1000
end

local heights, found, medians = 0, 0, 0
for _ = 1, tonumber(os.getenv("N")) do
  local root
  for _ = 1, 200 do root = add(root, next_key()) end
  for _ = 1, 200 do
    if holds(root, next_key()) then found = found + 1 end
  end
  heights = heights + height(root)
  local keys = in_order(root, {})
  medians = medians + keys[#keys // 2 + 1]
end
print(heights)
print(found)
print(medians)
