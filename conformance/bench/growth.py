#!/usr/bin/env python3
"""Show how time and memory grow with the size of a job, for the ways to do it in `idioms.txt`.

    growth.py MIN [NAME...]

Each program runs at a size and at ten times that. A ratio near 10 is linear; near 100, quadratic.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

SIZE = 100_000
PRELUDE = "((1 N) => range) :numbers (=body 0 :i (i N <) (body -> i succ @i) while) :rounds"


def idioms() -> dict[str, str]:
    lines = Path(__file__).with_name("idioms.txt").read_text().splitlines()
    pairs = (line.split(": ", 1) for line in lines if not line.startswith("#"))
    return {name.lstrip("*"): program for name, program in pairs}


def measure(binary: str, program: str, size: int, home: str) -> tuple[float, int]:
    """The CPU seconds and the peak resident KiB of one run."""
    code = f"{size} :N {PRELUDE} {program}"
    child = subprocess.Popen([binary, "-e", code], env={"HOME": home})
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"failed: {code}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss


def main() -> None:
    binary, *names = sys.argv[1:]
    programs = idioms()
    print(f"{'':34}{'seconds':>8}{'ratio':>7}{'MiB':>7}{'ratio':>7}")
    with tempfile.TemporaryDirectory() as home:
        for name in names or programs:
            small, large = (measure(binary, programs[name], n, home) for n in (SIZE, 10 * SIZE))
            print(
                f"{name:34}{large[0]:8.2f}{large[0] / small[0]:7.1f}"
                f"{large[1] / 1024:7.0f}{large[1] / small[1]:7.1f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
