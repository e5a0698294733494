import os
from functools import reduce


def main(n: int) -> None:
    numbers, total = list(range(200)), 0
    for _ in range(n):
        squares = [x * x for x in numbers]
        total += reduce(lambda a, b: a + b, [x for x in squares if x % 2 == 1], 0)
    print(total)


main(int(os.environ["N"]))
