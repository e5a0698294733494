import os
from collections.abc import Callable

Step = Callable[[int], int]


def twice(x: int, f: Step) -> int:
    return f(f(x))


def both(x: int, f: Step, g: Step) -> int:
    return g(f(x))


def count_to(limit: int, action: Callable[[int], None]) -> None:
    for k in range(limit):
        action(k)


def main() -> None:
    total = 0

    def step(k: int) -> None:
        nonlocal total
        total += both(twice(k, lambda x: x * 3), lambda x: x + 1, lambda x: x // 2)

    for _ in range(int(os.environ["N"])):
        count_to(10, step)
        for number in (1, 2, 3, 4, 5):
            total += number
    print(total)


main()
