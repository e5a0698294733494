import os


def is_leap(year: int) -> bool:
    return year % 4 == 0 and year % 100 != 0 or year % 400 == 0


def score(n: int) -> int:
    if n % 15 == 0:
        return 4
    if n % 5 == 0:
        return 3
    return 2 if n % 3 == 0 else 1


def main() -> None:
    total = 0
    for i in range(int(os.environ["N"])):
        total += score(i)
        if is_leap(i):
            total += 1
    print(total)


main()
