local function gcd(a, b)
  while b ~= 0 do a, b = b, a % b end
  return a
end

local function fraction(top, bottom)
  local common = gcd(math.abs(top), bottom)
  return { top // common, bottom // common }
end

local function add(x, y) return fraction(x[1] * y[2] + y[1] * x[2], x[2] * y[2]) end
local function multiply(x, y) return fraction(x[1] * y[1], x[2] * y[2]) end
local function show(x) return table.concat(x, "/") end
local one = { 1, 1 }

local function harmonic(n)
  local sum = { 0, 1 }
  for k = 1, n do sum = add(sum, fraction(1, k)) end
  return sum
end

local function root_two(depth)
  if depth == 0 then return one end
  local x = add(root_two(depth - 1), one)
  return add({ x[2], x[1] }, one)
end

local check = 0
for i = 1, tonumber(os.getenv("N")) do
  local depth = i % 15 + 2
  local x = multiply(harmonic(depth), root_two(depth))
  check = check + (x[1] + x[2]) % 1009
end
print(check)
print(show(harmonic(16)))
print(show(root_two(12)))
