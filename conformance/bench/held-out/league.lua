local teams = { "Ashby", "Bexley", "Corby", "Dover", "Epsom", "Frome", "Goole", "Hythe", "Ilkley", "Jarrow" }
local seed = 11
local function goals()
  seed = seed * 16807 % 2147483647
  return seed % 5
end

local function record(row, scored, conceded)
  row.points = row.points + (scored > conceded and 3 or scored == conceded and 1 or 0)
  row.margin = row.margin + scored - conceded
end

local function ahead(a, b)
  if a.points ~= b.points then return a.points > b.points end
  if a.margin ~= b.margin then return a.margin > b.margin end
  return a.name < b.name
end

local function season()
  local rows, standings = {}, {}
  for i, team in ipairs(teams) do
    rows[team] = { name = team, points = 0, margin = 0 }
    standings[i] = rows[team]
  end
  for _, home in ipairs(teams) do
    for _, away in ipairs(teams) do
      if away ~= home then
        local scored, conceded = goals(), goals()
        record(rows[home], scored, conceded)
        record(rows[away], conceded, scored)
      end
    end
  end
  table.sort(standings, ahead)
  return standings
end

local titles, top_points = {}, 0
for _, team in ipairs(teams) do titles[team] = 0 end
for _ = 1, tonumber(os.getenv("N")) do
  local standings = season()
  local winner = standings[1].name
  titles[winner] = titles[winner] + 1
  for place = 1, 3 do top_points = top_points + standings[place].points end
end
local counts = {}
for i, team in ipairs(teams) do counts[i] = titles[team] end
print(table.concat(counts, " "))
print(top_points)
