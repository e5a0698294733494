import os


class Account:
    balance = 0

    def deposit(self, amount: int) -> None:
        self.balance += amount

    def withdraw(self, amount: int) -> None:
        if self.balance >= amount:
            self.balance -= amount


class Geometry:
    def square(self, x: int) -> int:
        return x * x

    def norm(self, x: int, y: int) -> int:
        return self.square(y) + self.square(x)


def main() -> None:
    account, geometry, total = Account(), Geometry(), 0
    for i in range(int(os.environ["N"])):
        account.deposit(i % 10)
        account.withdraw(i % 7)
        total += geometry.norm(i % 5, 3)
    print(account.balance + total)


main()
