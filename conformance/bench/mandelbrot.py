import os


def iterations(cr: float, ci: float) -> int:
    zr = zi = 0.0
    k = 0
    while k < 50 and zr * zr + zi * zi < 4.0:
        zr, zi = zr * zr - zi * zi + cr, 2.0 * zr * zi + ci
        k += 1
    return k


n = int(os.environ["N"])
print(sum(iterations(2.0 * x / n - 1.5, 2.0 * y / n - 1.0) for y in range(n) for x in range(n)))
