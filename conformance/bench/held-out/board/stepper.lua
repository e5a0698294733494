local coils = { 8, 12, 4, 6, 2, 3, 1, 9 }
local path = { { 60, 0 }, { 90, 45 }, { 30, 80 }, { -20, 35 }, { 10, -15 }, { 0, 0 } }
local x, y, pulses, trace = 0, 0, 0, 0

local function direction(n) return n < 0 and -1 or 1 end
local function pattern(position) return coils[(position & 7) + 1] end

local function energise()
  local port = pattern(x) << 4 | pattern(y)
  trace = (trace * 31 + port) & 0xFFFF
  pulses = pulses + 1
end

local function line_to(to_x, to_y)
  local dx, sx = math.abs(to_x - x), direction(to_x - x)
  local dy, sy = math.abs(to_y - y), direction(to_y - y)
  local miss = dx - dy
  while x ~= to_x or y ~= to_y do
    local twice = miss * 2
    if twice + dy > 0 then miss, x = miss - dy, x + sx end
    if twice < dx then miss, y = miss + dx, y + sy end
    energise()
  end
end

for _ = 1, 3 do
  for _, point in ipairs(path) do line_to(point[1], point[2]) end
end
print(pulses)
print(trace)
