local seed = 3
local function coordinate()
  seed = seed * 69621 % 2147483647
  return seed % 10000 / 100
end

local function distance(p, q) return math.sqrt((p.x - q.x) ^ 2 + (p.y - q.y) ^ 2) end

local function nearest(point, centres)
  local best, least = 1, math.huge
  for k, centre in ipairs(centres) do
    local gap = distance(centre, point)
    if gap < least then best, least = k, gap end
  end
  return best
end

local function centroid(group)
  local x, y = 0, 0
  for _, point in ipairs(group) do x, y = x + point.x, y + point.y end
  return { x = x / #group, y = y / #group }
end

local function improve(points, centres)
  local groups, moved = {}, {}
  for k = 1, #centres do groups[k] = {} end
  for _, point in ipairs(points) do table.insert(groups[nearest(point, centres)], point) end
  for k, group in ipairs(groups) do moved[k] = centroid(group) end
  return moved
end

local cloud = {}
for i = 1, tonumber(os.getenv("N")) do cloud[i] = { x = coordinate(), y = coordinate() } end
local centres = { table.unpack(cloud, 1, 4) }
for _ = 1, 10 do centres = improve(cloud, centres) end
for _, centre in ipairs(centres) do
  print(math.floor(centre.x * 100) .. " " .. math.floor(centre.y * 100))
end
