#!/usr/bin/env python3
"""Time min's library beside Python's, and min's start beside Lua's.

    library.py MIN

Each figure is the least CPU time of three whole-process runs; for the start, of three hundred.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

SIZE = 50_000_000
PATTERN = r"user=(\w+) .*status=5\d\d"
READ_JSON = 'import json; data = json.load(open("data.json"))'
JOBS = {
    "from-json": ('"data.json" fread from-json size puts!', f"{READ_JSON}; print(len(data))"),
    "from-json, to-json": (
        '"data.json" fread from-json to-json length 0 > puts!',
        f'{READ_JSON}; print("true" if json.dumps(data) else "false")',
    ),
    "match on each line": (
        f'"app.log" fread "\\n" split ("{PATTERN}" match) filter size puts!',
        (
            f'import re; search = re.compile(r"{PATTERN}").search\n'
            'print(sum(1 for line in open("app.log").read().split("\\n") if search(line)))'
        ),
    ),
    "puts! a million lines": (
        "0 (dup puts! succ) 1000000 times",
        "for i in range(1000000): print(i)",
    ),
}


def write_inputs(folder: Path) -> None:
    record = {"name": "sensor", "tags": ["a", "bc"], "ok": True}
    records = [{**record, "id": i, "value": i / 7} for i in range(SIZE // 92)]
    (folder / "data.json").write_text(json.dumps(records))
    line = "2024-05-06T07:08:09Z INFO user=u{} path=/api/items/{} status={} ms=12\n"
    lines = (line.format(i % 977, i, 500 if i % 50 == 0 else 200) for i in range(SIZE // 76))
    (folder / "app.log").write_text("".join(lines))


def measure(command: list[str], folder: Path, runs: int) -> tuple[float, bytes]:
    """The least CPU seconds, and the output."""
    env = {"PATH": os.environ["PATH"], "HOME": str(folder)}
    best, output = float("inf"), b""
    for _ in range(runs):
        with subprocess.Popen(command, cwd=folder, env=env, stdout=subprocess.PIPE) as child:
            output = child.stdout.read() if child.stdout else b""
            _, child.returncode, usage = os.wait4(child.pid, 0)
        if child.returncode != 0:
            sys.exit(f"failed: {command}")
        best = min(best, usage.ru_utime + usage.ru_stime)
    return best, output


def compare(name: str, ours: list[str], theirs: list[str], folder: Path, runs: int = 3) -> None:
    (seconds, output), (peer, expected) = (measure(each, folder, runs) for each in (ours, theirs))
    if output != expected:
        sys.exit(f"{name}: min printed {output[:80]!r}, its peer {expected[:80]!r}")
    print(f"{name:24}{seconds:10.4f}{peer:10.4f}{seconds / peer:8.2f}", flush=True)


def main() -> None:
    binary = str(Path(sys.argv[1]).resolve())
    print(f"{'':24}{'min (s)':>10}{'peer (s)':>10}{'ratio':>8}")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        compare("start", [binary, "-e", "1"], ["lua5.4", "-e", "x=1"], folder, 300)
        write_inputs(folder)
        for job, (ours, theirs) in JOBS.items():
            compare(job, [binary, "-e", ours], [sys.executable, "-c", theirs], folder)


if __name__ == "__main__":
    main()
