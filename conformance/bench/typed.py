import os


def clamp(value: int, low: int, high: int) -> int:
    assert type(value) is int and type(low) is int and type(high) is int
    if value < low:
        return low
    if value > high:
        return high
    return value


print(sum(clamp(i % 100, 20, 80) for i in range(int(os.environ["N"]))))
