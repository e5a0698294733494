local pages = { "/", "/about", "/shop", "/shop/cart", "/blog", "/blog/feed", "/login" }
local statuses = { 200, 200, 200, 200, 304, 404, 200, 500, 200 }

local function log_line(i)
  return string.format("10.0.%d.%d GET %s %d %d",
    i % 7, i * 31 % 250, pages[i * i // 3 % 7 + 1], statuses[i % 9 + 1], i * 137 % 5000)
end

local function parse_line(line)
  local client, page, status, bytes = line:match("(%S+) %S+ (%S+) (%d+) (%d+)")
  return { client = client, page = page, status = tonumber(status), bytes = tonumber(bytes) }
end

local lines = {}
for i = 1, tonumber(os.getenv("N")) do lines[i] = log_line(i) end
local log = table.concat(lines, "\n")

local traffic, clients, failed = {}, {}, 0
for line in log:gmatch("[^\n]+") do
  local hit = parse_line(line)
  clients[hit.client] = true
  if hit.status >= 400 then
    failed = failed + 1
  else
    local entry = traffic[hit.page] or { hits = 0, bytes = 0 }
    entry.hits, entry.bytes = entry.hits + 1, entry.bytes + hit.bytes
    traffic[hit.page] = entry
  end
end

local names, count = {}, 0
for page in pairs(traffic) do names[#names + 1] = page end
table.sort(names)
for _, page in ipairs(names) do
  print(string.format("%s: %d hits, %d bytes", page, traffic[page].hits, traffic[page].bytes))
end
for _ in pairs(clients) do count = count + 1 end
print(string.format("%d clients, %d failures", count, failed))
