local function point(x, y) return {x = x, y = y} end
local function add(a, b) return point((a.x + b.x) % 1000, (a.y + b.y) % 1000) end
local stats = {steps = 0, far = 0}
local position = point(0, 0)
for i = 0, tonumber(os.getenv("N")) - 1 do
  position = add(position, point(i % 7, i % 3))
  stats.steps = stats.steps + 1
  if position.x > 500 then stats.far = stats.far + 1 end
end
print(position.x + position.y + stats.steps + stats.far)
