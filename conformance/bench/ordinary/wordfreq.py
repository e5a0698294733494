import os

seed = 1


def draw(limit: int) -> int:
    global seed
    seed = seed * 48271 % 2147483647
    return seed % limit


SYLLABLES = ["ka", "lo", "mi", "ren", "tu", "sha", "vi", "no", "pel", "da", "or", "ex"]
STOP_WORDS = {"ka", "lo", "or"}


def make_word() -> str:
    word = ""
    for _ in range(draw(3) + 1):
        word += SYLLABLES[draw(12)]
    return word


def make_line() -> str:
    return " ".join([make_word() for _ in range(draw(5) + 6)]).capitalize() + "."


def main() -> None:
    text = "\n".join([make_line() for _ in range(int(os.environ["N"]))])
    counts: dict[str, int] = {}
    for line in text.split("\n"):
        for token in line.lower().split(" "):
            word = token.removesuffix(".")
            if word not in STOP_WORDS:
                counts[word] = counts.get(word, 0) + 1
    ranked = sorted(counts, key=lambda word: (-counts[word], word))
    print(len(ranked))
    for word in ranked[:5]:
        print(word, counts[word])


main()
