local numerals = {
  { 1000, "M" }, { 900, "CM" }, { 500, "D" }, { 400, "CD" }, { 100, "C" }, { 90, "XC" },
  { 50, "L" }, { 40, "XL" }, { 10, "X" }, { 9, "IX" }, { 5, "V" }, { 4, "IV" }, { 1, "I" },
}
local worth = { I = 1, V = 5, X = 10, L = 50, C = 100, D = 500, M = 1000 }

local function to_roman(n)
  local text = ""
  for _, numeral in ipairs(numerals) do
    local value, letters = numeral[1], numeral[2]
    while n >= value do text, n = text .. letters, n - value end
  end
  return text
end

local function from_roman(text)
  local n, previous = 0, 0
  for i = #text, 1, -1 do
    local value = worth[text:sub(i, i)]
    n = value < previous and n - value or n + value
    previous = value
  end
  return n
end

local total, longest = 0, ""
for i = 1, tonumber(os.getenv("N")) do
  local numeral = to_roman(i % 3999 + 1)
  if #numeral > #longest then longest = numeral end
  total = total + from_roman(numeral)
end
print(total)
print(longest)
