import os


def main(n: int) -> None:
    i = total = 0
    while i < n:
        total += i * i % 7
        i += 1
    print(total)


main(int(os.environ["N"]))
