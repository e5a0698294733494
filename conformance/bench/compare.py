#!/usr/bin/env python3
"""Time the programs of a folder on `min`, Lua 5.4 and CPython, side by side, or the pairs.

    compare.py MIN [--small] [--original MIN_0_29] [--dir FOLDER] [NAME...]
    compare.py MIN [--small] --pairs [FILE]

Each figure is the least CPU time of seven whole-process runs. All implementations must print
the same output, as must the two phrases of a pair. `--small` takes sizes that run in a moment.
The programs need `lua5.4` on PATH, and the pairs PyYAML.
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

HERE = Path(__file__).resolve().parent
RUNS = 7
PAIR_ROUNDS = {"small": 10_000, "full": 1_000_000}
# Two phrases whose times are further apart than this make a cliff.
CLIFF = 4


def run(command: list[str], size: int, home: str) -> tuple[float, str]:
    env = {"PATH": os.environ["PATH"], "HOME": home, "N": str(size)}
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(
        command, env=env, capture_output=True, text=True, check=False, timeout=120
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} ended with {done.returncode}\n{done.stderr}")
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return max(seconds, 1e-4), done.stdout.replace("\x1b[0m", "")


def measure(name: str, commands: dict[str, list[str]], size: int) -> dict[str, float]:
    """The best time of each command. They take turns, so a busy spell slows all of them."""
    with tempfile.TemporaryDirectory() as home:
        rounds = [{who: run(it, size, home) for who, it in commands.items()} for _ in range(RUNS)]
    best = {who: min(runs[who] for runs in rounds) for who in commands}
    outputs = {who: output for who, (_, output) in best.items()}
    if len(set(outputs.values())) > 1:
        sys.exit(f"{name}: the outputs differ: {outputs}")
    return {who: seconds for who, (seconds, _) in best.items()}


def sizes_of(folder: Path, scale: str) -> dict[str, int]:
    """Each program's `N`. In a folder without `sizes.json` the programs do not read it."""
    file = folder / "sizes.json"
    if not file.exists():
        return {program.stem: 0 for program in sorted(folder.glob("*.min"))}
    return {name: sizes[scale] for name, sizes in json.loads(file.read_text()).items()}


def compare_programs(ours: str, original: str | None, folder: Path, sizes: dict[str, int]) -> None:
    ratios: dict[str, list[float]] = {"lua": []}
    if any((folder / f"{name}.py").exists() for name in sizes):
        ratios["python"] = []
    if original:
        ratios["original"] = []
    print(f"{'':12}{'min (s)':>10}" + "".join(f"{'min/' + peer:>14}" for peer in ratios))
    for name, size in sizes.items():
        stem = folder / name
        commands = {"min": [ours, f"{stem}.min"], "lua": ["lua5.4", f"{stem}.lua"]}
        if Path(f"{stem}.py").exists():
            commands["python"] = [sys.executable, f"{stem}.py"]
        if original:
            commands["original"] = [original, f"{stem}.min"]
        times = measure(name, commands, size)
        row = f"{name:12}{times['min']:10.3f}"
        for peer, known in ratios.items():
            if peer in times:
                known.append(times["min"] / times[peer])
            row += f"{known[-1]:14.3f}" if peer in times else f"{'-':>14}"
        print(row, flush=True)
    means = (f"min/{peer} {geometric_mean(known):.3f}" for peer, known in ratios.items())
    print("geometric mean:", ", ".join(means))


def in_a_loop(setup: str, phrase: str) -> str:
    """A program that prints the sum of the phrase's answers for each `i` below `N`."""
    return f"{setup}\n0 :i 0 :total\n({phrase} total + @total i succ @i) $N int times\ntotal puts!"


def compare_pairs(ours: str, file: Path, rounds: int) -> None:
    import yaml  # type: ignore[import-untyped]

    ratios = []
    print(f"{'plain (s)':>10}{'other (s)':>11}{'other/plain':>13}  other")
    for pair in yaml.safe_load(file.read_text()):
        programs = {it: in_a_loop(pair.get("setup", ""), pair[it]) for it in ("plain", "other")}
        commands = {side: [ours, "-e", program] for side, program in programs.items()}
        plain, other = measure(pair["other"], commands, rounds).values()
        ratios.append(other / plain)
        print(f"{plain:10.3f}{other:11.3f}{ratios[-1]:13.2f}  {pair['other']}", flush=True)
    cliffs = sum(max(ratio, 1 / ratio) > CLIFF for ratio in ratios)
    print(f"more than {CLIFF} times apart: {cliffs} of {len(ratios)}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("min")
    parser.add_argument("names", nargs="*")
    parser.add_argument("--small", action="store_true")
    parser.add_argument("--original")
    parser.add_argument("--dir", type=Path)
    parser.add_argument("--pairs", type=Path, nargs="?", const=HERE / "pairs.yaml")
    args = parser.parse_intermixed_args()
    scale = "small" if args.small else "full"
    if args.pairs:
        if args.names or args.original or args.dir:
            parser.error("--pairs takes no names, --original or --dir")
        if not args.pairs.is_file():
            parser.error(f"there is no file {args.pairs}")
        compare_pairs(args.min, args.pairs, PAIR_ROUNDS[scale])
        return
    folder = args.dir or HERE
    sizes = sizes_of(folder, scale)
    unknown = [name for name in args.names if name not in sizes]
    if unknown or not sizes:
        parser.error(f"{folder} has no program {', '.join(unknown)}".rstrip())
    compare_programs(args.min, args.original, folder, {it: sizes[it] for it in args.names or sizes})


if __name__ == "__main__":
    main()
