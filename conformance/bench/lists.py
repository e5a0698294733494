import os

Cell = tuple[int, "Cell"] | None
Tree = list["Tree"]


def upto(n: int) -> Cell:
    cells: Cell = None
    while n > 0:
        cells, n = (n, cells), n - 1
    return cells


def total(cells: Cell) -> int:
    return 0 if cells is None else cells[0] + total(cells[1])


def tree(depth: int) -> Tree:
    return [] if depth == 0 else [tree(depth - 1), tree(depth - 1)]


def nodes(node: Tree) -> int:
    return nodes(node[0]) + nodes(node[1]) + 1 if node else 1


print(sum(total(upto(100)) + nodes(tree(6)) for _ in range(int(os.environ["N"]))))
