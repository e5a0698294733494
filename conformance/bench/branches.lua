local function is_leap(year) return year % 4 == 0 and year % 100 ~= 0 or year % 400 == 0 end
local function score(n)
  if n % 15 == 0 then return 4 elseif n % 5 == 0 then return 3 elseif n % 3 == 0 then return 2 end
  return 1
end
local total = 0
for i = 0, tonumber(os.getenv("N")) - 1 do
  total = score(i) + total
  if is_leap(i) then total = total + 1 end
end
print(total)
