local function factorial(n)
  if n == 0 then return 1 end
  return n * factorial(n - 1) % 1000003
end
local total = 0
for i = 0, tonumber(os.getenv("N")) - 1 do total = total + factorial(i % 40) end
print(total)
