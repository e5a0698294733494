local gear = {
  { name = "map", weight = 9, value = 150 }, { name = "compass", weight = 13, value = 35 },
  { name = "water", weight = 53, value = 200 }, { name = "sandwich", weight = 50, value = 160 },
  { name = "glucose", weight = 15, value = 60 }, { name = "tin", weight = 68, value = 45 },
  { name = "banana", weight = 27, value = 60 }, { name = "apple", weight = 39, value = 40 },
  { name = "cheese", weight = 23, value = 30 }, { name = "camera", weight = 32, value = 30 },
  { name = "towel", weight = 18, value = 12 }, { name = "socks", weight = 4, value = 50 },
}

local function best_value(items, limit)
  local best = {}
  for room = 0, limit do best[room] = 0 end
  for _, item in ipairs(items) do
    local weight, value = item.weight, item.value
    for room = limit, weight, -1 do
      local packed = best[room - weight] + value
      if packed > best[room] then best[room] = packed end
    end
  end
  return best[limit]
end

local total, rich = 0, 0
for i = 1, tonumber(os.getenv("N")) do
  local value = best_value(gear, i % 200 + 100)
  total = total + value
  if value > 700 then rich = rich + 1 end
end
print(total)
print(rich)
