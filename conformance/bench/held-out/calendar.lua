local dates = {}
local short = { [4] = true, [6] = true, [9] = true, [11] = true }

function dates.leap(year) return year % 4 == 0 and (year % 100 ~= 0 or year % 400 == 0) end

function dates.days_in(year, month)
  if month == 2 then return dates.leap(year) and 29 or 28 end
  return short[month] and 30 or 31
end

function dates.advance(date)
  if date.day < dates.days_in(date.year, date.month) then
    date.day = date.day + 1
  elseif date.month < 12 then
    date.day, date.month = 1, date.month + 1
  else
    date.day, date.month, date.year = 1, 1, date.year + 1
  end
end

function dates.show(date) return string.format("%d-%d-%d", date.year, date.month, date.day) end

local today = { year = 1900, month = 1, day = 1 }
local weekday, working, unlucky = 0, 0, 0
for _ = 1, tonumber(os.getenv("N")) do
  if weekday < 5 then working = working + 1 end
  if weekday == 4 and today.day == 13 then unlucky = unlucky + 1 end
  dates.advance(today)
  weekday = (weekday + 1) % 7
end

print(dates.show(today))
print(working)
print(unlucky)
