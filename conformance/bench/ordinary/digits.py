import os
from collections.abc import Iterable


def digits(n: int) -> list[int]:
    if n < 10:
        return [n]
    result = digits(n // 10)
    result.append(n % 10)
    return result


def undigits(items: Iterable[int]) -> int:
    n = 0
    for digit in items:
        n = n * 10 + digit
    return n


def root(n: int) -> int:
    while n > 9:
        n = sum(digits(n))
    return n


def check_digit(items: list[int]) -> int:
    total, weight = 0, 3
    for digit in items:
        total, weight = total + digit * weight, 4 - weight
    return total % 10


def score(n: int) -> int:
    items = digits(n)
    return root(n) + abs(n - undigits(reversed(items))) % 1000 + max(items) * check_digit(items)


print(sum(score(100000 + 7 * k) for k in range(int(os.environ["N"]))))
