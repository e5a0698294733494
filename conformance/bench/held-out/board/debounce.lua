local noise = 5
local function read_button(tick)
  noise = (noise * 75 + 74) % 65537
  local phase = tick % 150
  local held = phase >= 20 and phase < 45 or phase >= 70 and phase < 135
  if noise % 16 == 0 then return not held end
  return held
end

local pressed, streak, since = false, 0, 0
local presses = { short = 0, long = 0 }
local function count_press(kind) presses[kind] = presses[kind] + 1 end

local function update(level, now_ms)
  streak = level == pressed and 0 or streak + 1
  if streak >= 4 then
    pressed, streak = level, 0
    if pressed then since = now_ms else count_press(now_ms - since > 400 and "long" or "short") end
  end
end

for tick = 0, 999 do update(read_button(tick), tick * 10) end
print(presses.short)
print(presses.long)
