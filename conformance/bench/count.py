#!/usr/bin/env python3
"""Count the instructions of a release `min` for each ordinary program, and fail over a budget.

    count.py MIN

Each program runs at its small size under valgrind, and must print what its Python twin does. A
count leaves out what an empty script takes. `MIN_REGENERATE=1` sets the budgets anew, a tenth
above the present counts.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

FOLDER = Path(__file__).resolve().parent / "ordinary"
BUDGETS = FOLDER / "budgets.json"


def output_of(command: list[str], size: int, home: Path) -> str:
    env = {"PATH": os.environ["PATH"], "HOME": str(home), "N": str(size)}
    done = subprocess.run(command, env=env, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} ended with {done.returncode}\n{done.stderr}")
    return done.stdout


def count(ours: str, script: Path, size: int, home: Path) -> tuple[int, str]:
    """The instructions of the whole process, and its output."""
    profile = home / "profile"
    valgrind = ["valgrind", "--quiet", "--tool=cachegrind", "--cache-sim=no"]
    command = [*valgrind, f"--cachegrind-out-file={profile}", ours, "--no-rc", str(script)]
    output = output_of(command, size, home)
    return int(profile.read_text().rpartition("summary:")[2]), output


def count_all(ours: str, home: Path) -> dict[str, int]:
    empty = home / "empty.min"
    empty.touch()
    start, _ = count(ours, empty, 0, home)
    counts = {}
    for name, sizes in json.loads((FOLDER / "sizes.json").read_text()).items():
        total, output = count(ours, FOLDER / f"{name}.min", sizes["small"], home)
        expected = output_of([sys.executable, f"{FOLDER / name}.py"], sizes["small"], home)
        if output != expected:
            sys.exit(f"{name}: min printed {output!r}, Python printed {expected!r}")
        counts[name] = total - start
    return counts


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as home:
        counts = count_all(sys.argv[1], Path(home))
    if "MIN_REGENERATE" in os.environ:
        fresh = {name: round(used + used // 10, -3) for name, used in counts.items()}
        BUDGETS.write_text(json.dumps(fresh, indent=2) + "\n")
    budgets = json.loads(BUDGETS.read_text())
    if budgets.keys() != counts.keys():
        sys.exit(f"{BUDGETS} must name each program of sizes.json")
    print(f"{'':12}{'instructions':>14}{'budget':>14}")
    for name, used in counts.items():
        print(f"{name:12}{used:14,}{budgets[name]:14,}")
    if excesses := [name for name, used in counts.items() if used > budgets[name]]:
        sys.exit(f"over budget: {', '.join(excesses)}")


if __name__ == "__main__":
    main()
