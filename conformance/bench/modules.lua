local account = {balance = 0}
function account.deposit(amount) account.balance = account.balance + amount end
function account.withdraw(amount)
  if account.balance >= amount then account.balance = account.balance - amount end
end
local geometry = {}
function geometry.square(x) return x * x end
function geometry.norm(x, y) return geometry.square(y) + geometry.square(x) end
local total = 0
for i = 0, tonumber(os.getenv("N")) - 1 do
  account.deposit(i % 10)
  account.withdraw(i % 7)
  total = geometry.norm(i % 5, 3) + total
end
print(account.balance + total)
