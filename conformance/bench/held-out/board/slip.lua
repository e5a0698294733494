local END, ESC, ESC_END, ESC_ESC = 0xC0, 0xDB, 0xDC, 0xDD

local function pack(packet)
  local frame = {}
  for _, byte in ipairs(packet) do
    if byte == END then
      frame[#frame + 1] = ESC
      frame[#frame + 1] = ESC_END
    elseif byte == ESC then
      frame[#frame + 1] = ESC
      frame[#frame + 1] = ESC_ESC
    else
      frame[#frame + 1] = byte
    end
  end
  frame[#frame + 1] = END
  return frame
end

local function unpack(frame)
  local packet, escaped = {}, false
  for _, byte in ipairs(frame) do
    if escaped then
      packet[#packet + 1] = byte == ESC_END and END or ESC
      escaped = false
    elseif byte == ESC then
      escaped = true
    elseif byte ~= END then
      packet[#packet + 1] = byte
    end
  end
  return packet
end

local sent, check = 0, 0
for number = 1, 20 do
  local packet = {}
  for k = 1, 24 do packet[k] = k * number * 9 & 0x3F | 0xC0 end
  local wire = pack(packet)
  sent = sent + #wire
  local parity = 0
  for _, byte in ipairs(unpack(wire)) do parity = parity ~ byte end
  check = check + parity
end
print(sent)
print(check)
