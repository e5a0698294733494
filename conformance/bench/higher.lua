local function twice(x, f) return f(f(x)) end
local function both(x, f, g) return g(f(x)) end
local function count_to(limit, action)
  for k = 0, limit - 1 do action(k) end
end
local function triple(x) return x * 3 end
local function succ(x) return x + 1 end
local function half(x) return x // 2 end
local total = 0
local function step(k) total = both(twice(k, triple), succ, half) + total end
local numbers = {1, 2, 3, 4, 5}
for _ = 1, tonumber(os.getenv("N")) do
  count_to(10, step)
  for _, number in ipairs(numbers) do total = number + total end
end
print(total)
