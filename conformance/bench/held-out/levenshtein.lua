local known = { "receive", "separate", "definitely", "necessary", "calendar", "library", "weather", "rhythm" }
local typos = { "recieve", "seperate", "definately", "neccesary", "calender", "libary", "wether", "rythm", "liberty" }

local function distance(source, target)
  local above = {}
  for j = 0, #target do above[j + 1] = j end
  for i = 1, #source do
    local letter, row = source:byte(i), { i }
    for j = 1, #target do
      local cost = letter == target:byte(j) and 0 or 1
      row[j + 1] = math.min(above[j] + cost, above[j + 1] + 1, row[j] + 1)
    end
    above = row
  end
  return above[#above]
end

local function suggest(typo)
  local best = { word = "", edits = 99 }
  for _, word in ipairs(known) do
    local edits = distance(typo, word)
    if edits < best.edits then best.word, best.edits = word, edits end
  end
  return best
end

local total = 0
for _ = 1, tonumber(os.getenv("N")) do
  for _, typo in ipairs(typos) do total = total + suggest(typo).edits end
end
print(total)
local words = {}
for i, typo in ipairs(typos) do words[i] = suggest(typo).word end
print(table.concat(words, " "))
