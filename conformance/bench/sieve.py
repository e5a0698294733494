import os


def main(n: int) -> None:
    flags, count = [], 0
    for _ in range(n + 1):
        flags.append(True)
    for i in range(2, n + 1):
        if flags[i]:
            count += 1
            for j in range(i * i, n + 1, i):
                flags[j] = False
    print(count)


main(int(os.environ["N"]))
