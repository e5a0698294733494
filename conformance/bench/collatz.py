import os


def step(x: int) -> int:
    return x // 2 if x % 2 == 0 else x * 3 + 1


def steps(x: int) -> int:
    count = 0
    while x > 1:
        x = step(x)
        count += 1
    return count


print(sum(steps(i) for i in range(1, int(os.environ["N"]) + 1)))
