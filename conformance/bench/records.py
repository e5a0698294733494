import os


def point(x: int, y: int) -> dict[str, int]:
    return {"x": x, "y": y}


def add(a: dict[str, int], b: dict[str, int]) -> dict[str, int]:
    return point((a["x"] + b["x"]) % 1000, (a["y"] + b["y"]) % 1000)


def main() -> None:
    stats, position = {"steps": 0, "far": 0}, point(0, 0)
    for i in range(int(os.environ["N"])):
        position = add(position, point(i % 7, i % 3))
        stats["steps"] += 1
        if position["x"] > 500:
            stats["far"] += 1
    print(position["x"] + position["y"] + stats["steps"] + stats["far"])


main()
