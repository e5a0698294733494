import os

seed = 1


def draw(limit: int) -> int:
    global seed
    seed = seed * 48271 % 2147483647
    return seed % limit


class Refused(Exception):
    pass


class Rules:
    ceiling = 900

    @staticmethod
    def fee(amount: int) -> int:
        return amount // 100 if amount > 500 else 1

    @staticmethod
    def allowed(amount: int) -> bool:
        return amount <= Rules.ceiling


def withdraw(account: dict[str, int], amount: int) -> None:
    assert type(account) is dict and type(amount) is int
    if not Rules.allowed(amount):
        raise Refused("OverLimit", "The amount is too large")
    cost = amount + Rules.fee(amount)
    if account["balance"] < cost:
        raise Refused("NoFunds", "The balance is too low")
    account["balance"] -= cost
    account["moves"] += 1


def deposit(account: dict[str, int], amount: int) -> None:
    assert type(account) is dict and type(amount) is int
    account["balance"] += amount
    account["moves"] += 1


names = [f"account-{k}" for k in range(1, 51)]
accounts = {name: {"balance": 5000, "moves": 0} for name in names}


def transfer(payer: str, payee: str, amount: int) -> None:
    assert type(payer) is str and type(payee) is str and type(amount) is int
    withdraw(accounts[payer], amount)
    deposit(accounts[payee], amount + 5)


def main() -> None:
    failures = {"OverLimit": 0, "NoFunds": 0}
    for _ in range(int(os.environ["N"])):
        try:
            transfer(names[draw(50)], names[draw(50)], draw(1000))
        except Refused as problem:
            failures[problem.args[0]] += 1
    print(sum(account["balance"] + account["moves"] for account in accounts.values()))
    print(failures["OverLimit"])
    print(failures["NoFunds"])


main()
