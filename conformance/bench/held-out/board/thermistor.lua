local calibration = {
  { 0, -20.0 }, { 600, 0.0 }, { 1300, 15.0 }, { 2048, 25.0 }, { 2900, 45.0 }, { 3600, 75.0 }, { 4096, 110.0 },
}
local glyphs = { 0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F }
local places = { 100, 10, 1 }

local function degrees(reading)
  local k = 1
  while calibration[k][1] <= reading do k = k + 1 end
  local low, high = calibration[k - 1], calibration[k]
  local part = (reading - low[1]) / (high[1] - low[1])
  return (high[2] - low[2]) * part + low[2]
end

local function segments(value)
  local bits = 0
  if value < 0 then value, bits = -value, 0x40 end
  for _, place in ipairs(places) do bits = bits << 8 | glyphs[value // place % 10 + 1] end
  return bits
end

local check, alarms = 0, 0
for reading = 0, 4095, 20 do
  local celsius = degrees(reading)
  if celsius > 80 then alarms = alarms + 1 end
  check = check + segments(celsius < 0 and math.ceil(celsius) or math.floor(celsius))
end
print(check)
print(alarms)
