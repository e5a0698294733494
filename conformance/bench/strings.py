import os


def main(n: int) -> None:
    total = 0
    for i in range(n):
        total += len(";".join(f"{i},sensor-{i % 97},ok".split(",")).upper())
    print(total)


main(int(os.environ["N"]))
