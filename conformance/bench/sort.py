import os
from functools import cmp_to_key


def compare(a: int, b: int) -> int:
    return a - b


def main(n: int) -> None:
    seed, t = 1, []
    for _ in range(n):
        seed = seed * 48271 % 2147483647
        t.append(seed)
    t.sort(key=cmp_to_key(compare))
    print(t[0])
    print(t[n // 2])


main(int(os.environ["N"]))
