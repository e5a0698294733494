local function safe(placed, column)
  local rows = #placed
  for row = 1, rows do
    local gap = math.abs(placed[row] - column)
    if gap == 0 or gap == rows - row + 1 then return false end
  end
  return true
end

local function solutions(placed, width)
  if #placed == width then return 1 end
  local count = 0
  for column = 1, width do
    if safe(placed, column) then
      table.insert(placed, column)
      count = count + solutions(placed, width)
      table.remove(placed)
    end
  end
  return count
end

local total = 0
for _ = 1, tonumber(os.getenv("N")) do
  for width = 4, 7 do total = total + solutions({}, width) end
end
print(total)
