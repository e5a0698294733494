import os


def factorial(n: int) -> int:
    return 1 if n == 0 else n * factorial(n - 1) % 1000003


print(sum(factorial(i % 40) for i in range(int(os.environ["N"]))))
