import os
from collections import deque

seed = 1


def draw(limit: int) -> int:
    global seed
    seed = seed * 48271 % 2147483647
    return seed % limit


SIDE = 60
WALLS = [[draw(100) < 25 for _ in range(SIDE)] for _ in range(SIDE)]
MOVES = [(0, 1), (1, 0), (0, -1), (-1, 0)]


def free(row: int, column: int) -> bool:
    return 0 <= row < SIDE and 0 <= column < SIDE and not WALLS[row][column]


def explore(start_row: int, start_column: int) -> int:
    distances = [-1] * (SIDE * SIDE)
    distances[start_row * SIDE + start_column] = 0
    queue = deque([(start_row, start_column)])
    total = 0
    while queue:
        y, x = queue.popleft()
        distance = distances[y * SIDE + x]
        total += distance
        for down, right in MOVES:
            next_y, next_x = y + down, x + right
            index = next_y * SIDE + next_x
            if free(next_y, next_x) and distances[index] < 0:
                distances[index] = distance + 1
                queue.append((next_y, next_x))
    return total


print(sum(explore(draw(SIDE), draw(SIDE)) for _ in range(int(os.environ["N"]))))
