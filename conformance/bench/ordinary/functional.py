import os
from collections.abc import Callable
from functools import reduce
from operator import add, gt, mul

Unary = Callable[[int], int]
Binary = Callable[[int, int], int]


def curry(value: int, f: Binary) -> Unary:
    return lambda x: f(x, value)


def compose(f: Unary, g: Unary) -> Unary:
    return lambda x: g(f(x))


def zip_with(left: list[int], right: list[int], combine: Binary) -> list[int]:
    return [combine(a, b) for a, b in zip(left, right)]


def count_if(items: list[int], test: Unary) -> int:
    return reduce(lambda count, item: count + 1 if test(item) else count, items, 0)


def passes(value: int, rules: list[Unary]) -> bool:
    return all(rule(value) for rule in rules)


def main() -> None:
    readings = [k * 37 % 101 for k in range(1, 41)]
    total = 0
    for number in range(1, int(os.environ["N"]) + 1):
        calibrate = compose(compose(curry(number % 7 + 1, mul), curry(number % 11, add)), lambda x: x % 97)
        high = curry(number % 50, gt)
        rules = [high, lambda x: x % 2 == 1]

        values = list(map(calibrate, readings))
        high_sum = reduce(add, filter(high, values), 0)
        spread_sum = sum(zip_with(values, readings, lambda a, b: (a - b) * (a - b)))
        accepted = count_if(values, lambda value: passes(value, rules))  # noqa: B023 (called at once)
        total = (total + high_sum + spread_sum + accepted) % 1000000007
    print(total)


main()
