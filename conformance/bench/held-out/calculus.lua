local function integrate(f, low, high, steps)
  local h = (high - low) / steps
  local area = f(low) + f(high)
  for k = 1, steps - 1 do
    area = area + f(low + k * h) * (k % 2 == 1 and 4 or 2)
  end
  return area * h / 3
end

local function bisect(g, low, high)
  local middle = (low + high) / 2
  if high - low < 1e-9 then return middle end
  if g(low) * g(middle) > 0 then return bisect(g, middle, high) end
  return bisect(g, low, middle)
end

local function cubic(x) return x * x * x - 2 end
local function witch(x) return 4 / (x * x + 1) end
local curves = { math.sin, witch, function(x) return x * math.sqrt(x) end }

local areas, roots = 0.0, 0.0
for i = 1, tonumber(os.getenv("N")) do
  local limit = i % 10 + 1.0
  local sum = 0
  for _, f in ipairs(curves) do sum = sum + integrate(f, 0.0, limit, 100) end
  areas = areas + sum
  roots = roots + (bisect(cubic, 0.0, limit + 1) + bisect(function(x) return x - math.cos(x) end, 0.0, limit))
end
print(math.floor(areas * 100))
print(math.floor(roots * 100))
