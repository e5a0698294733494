local message = "Meet me by the old mill at seven, and bring the lantern. Tell no one where you are going!"
local keys = { "lemon", "orchard", "quartz", "kingfisher" }

local function is_upper(code) return code >= 65 and code <= 90 end
local function is_lower(code) return code >= 97 and code <= 122 end
local function rotate(code, shift, base) return (code - base + shift) % 26 + base end

local function vigenere(text, key, direction)
  local used, out = 0, {}
  for i = 1, #text do
    local code = text:byte(i)
    if is_upper(code) or is_lower(code) then
      local shift = (key:byte(used % #key + 1) - 97) * direction
      used = used + 1
      code = rotate(code, shift, is_upper(code) and 65 or 97)
    end
    out[i] = string.char(code)
  end
  return table.concat(out)
end

local function encipher(text, key) return vigenere(text, key, 1) end
local function decipher(text, key) return vigenere(text, key, -1) end

local intact, letters_e, secret = 0, 0, ""
for i = 1, tonumber(os.getenv("N")) do
  local key = keys[i % 4 + 1]
  secret = encipher(message, key)
  letters_e = letters_e + select(2, secret:gsub("e", ""))
  if decipher(secret, key) == message then intact = intact + 1 end
end
print(secret)
print(intact)
print(letters_e)
