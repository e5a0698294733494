#!/usr/bin/env python3
"""Time the programs of this folder on `min`, Lua 5.4 and CPython, side by side.

    compare.py MIN [--small] [--original MIN_0_29] [--dir FOLDER] [NAME...]

Each figure is the least CPU time of seven whole-process runs. All implementations must print
the same output. `--small` takes the sizes that min 0.29.1 can finish. Needs `lua5.4` on PATH.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

RUNS = 7


def run(command: list[str], size: int, home: str) -> tuple[float, str]:
    env = {"PATH": os.environ["PATH"], "HOME": home, "N": str(size)}
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, env=env, capture_output=True, text=True, check=True, timeout=120)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return max(seconds, 1e-4), done.stdout.replace("\x1b[0m", "")


def measure(commands: list[list[str]], size: int, home: str) -> list[tuple[float, str]]:
    """The best run of each command. They take turns, so a busy spell slows all of them."""
    rounds = [[run(command, size, home) for command in commands] for _ in range(RUNS)]
    return [min(runs) for runs in zip(*rounds, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("min")
    parser.add_argument("names", nargs="*")
    parser.add_argument("--small", action="store_true")
    parser.add_argument("--original")
    parser.add_argument("--dir", type=Path, default=Path(__file__).resolve().parent)
    args = parser.parse_intermixed_args()
    sizes = json.loads((args.dir / "sizes.json").read_text())
    peers = {"lua": ("lua5.4", "lua"), "python": (sys.executable, "py")}
    if args.original:
        peers["original"] = (args.original, "min")
    ratios: dict[str, list[float]] = {peer: [] for peer in peers}
    print(f"{'':12}{'min (s)':>10}" + "".join(f"{'min/' + peer:>14}" for peer in peers))
    with tempfile.TemporaryDirectory() as home:
        for name in args.names or sizes:
            size = sizes[name]["small" if args.small else "full"]
            programs = [(args.min, "min"), *peers.values()]
            commands = [[exe, f"{args.dir / name}.{suffix}"] for exe, suffix in programs]
            (seconds, output), *others = measure(commands, size, home)
            for peer, (theirs, expected) in zip(peers, others, strict=True):
                if output != expected:
                    sys.exit(f"{name}: min printed {output!r}, {peer} printed {expected!r}")
                ratios[peer].append(seconds / theirs)
            print(f"{name:12}{seconds:10.3f}" + "".join(f"{r[-1]:14.3f}" for r in ratios.values()))
    print(
        "geometric mean:", ", ".join(f"min/{p} {geometric_mean(r):.3f}" for p, r in ratios.items())
    )


if __name__ == "__main__":
    main()
