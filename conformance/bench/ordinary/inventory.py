import os
from typing import TypedDict

seed = 1


def draw(limit: int) -> int:
    global seed
    seed = seed * 48271 % 2147483647
    return seed % limit


class Entry(TypedDict):
    count: int
    refused: int
    recent: list[int]


sites = [f"site-{k}" for k in range(1, 9)]
items = [f"item-{k}" for k in range(1, 61)]
stock: dict[str, dict[str, Entry]] = {}


def record_move(site: str, item: str, amount: int) -> None:
    shelf = stock.setdefault(site, {})
    if item not in shelf:
        shelf[item] = {"count": 0, "refused": 0, "recent": []}
    entry = shelf[item]
    if entry["count"] + amount < 0:
        entry["refused"] += 1
    else:
        recent = entry["recent"]
        recent.append(amount)
        if len(recent) > 5:
            recent.pop(0)
        entry["count"] += amount


for _ in range(int(os.environ["N"])):
    record_move(sites[draw(8)], items[draw(60)], draw(41) - 20)
print(sum(e["count"] + e["refused"] * 7 + sum(e["recent"]) for shelf in stock.values() for e in shelf.values()))
