import os


def main(n: int) -> None:
    counts: dict[str, int] = {}
    seed = 1
    for _ in range(n):
        seed = seed * 48271 % 2147483647
        word = "w" + str(seed % (n // 10))
        counts[word] = counts.get(word, 0) + 1
    print(len(counts))
    print(sum(v * v for v in counts.values()))


main(int(os.environ["N"]))
