import math
import os


class Body:
    def __init__(self, k: int) -> None:
        self.x, self.y, self.z = k * 1.5, k % 3 * 0.4, k % 2 * 0.2
        self.vx, self.vy, self.vz = 0.0, 2.0 / (k + 1.0), 0.01 * k
        self.mass = 10.0 if k == 0 else 0.01 * k


def advance(bodies: list[Body], dt: float) -> None:
    for i, a in enumerate(bodies):
        for b in bodies[i + 1 :]:
            dx, dy, dz = a.x - b.x, a.y - b.y, a.z - b.z
            square = dx * dx + dy * dy + dz * dz + 0.01
            scale = dt / (square * math.sqrt(square))
            pull, push = b.mass * scale, a.mass * scale
            a.vx, a.vy, a.vz = a.vx - dx * pull, a.vy - dy * pull, a.vz - dz * pull
            b.vx, b.vy, b.vz = b.vx + dx * push, b.vy + dy * push, b.vz + dz * push
    for b in bodies:
        b.x, b.y, b.z = b.x + b.vx * dt, b.y + b.vy * dt, b.z + b.vz * dt


def main() -> None:
    bodies = [Body(k) for k in range(6)]
    for _ in range(int(os.environ["N"])):
        advance(bodies, 0.01)
    energy = 0.0
    for b in bodies:
        energy += (b.vx * b.vx + b.vy * b.vy + b.vz * b.vz) * b.mass * 0.5
    print(math.floor(energy * 1e9))


main()
