local lamp, blinks, millivolts, feeds, status = false, 0, 3300, 0, ""

local tasks = {
  { period = 20, due = 0, action = function()
    lamp = not lamp
    if lamp then blinks = blinks + 1 end
  end },
  { period = 50, due = 5, action = function() millivolts = millivolts - 3 end },
  { period = 10, due = 0, action = function() feeds = feeds + 1 end },
  { period = 250, due = 100, action = function() status = millivolts .. " mV, " .. blinks .. " blinks" end },
}

local function poll(clock)
  for _, task in ipairs(tasks) do
    if clock >= task.due then
      task.action()
      task.due = task.due + task.period
    end
  end
end

for clock = 0, 1995, 5 do poll(clock) end
print(status)
print(feeds)
