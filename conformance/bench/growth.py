#!/usr/bin/env python3
"""Show how time and memory grow with the size of a job, for the usual ways to do it.

    growth.py MIN [NAME...]

Each program runs at a size and at ten times that. A ratio near 10 is linear; near 100, quadratic.
"""

import os
import subprocess
import sys
import tempfile

SIZE = 100_000
LIST = "(1 $N) => range"
PROGRAMS = {
    "append to a variable": "() =l (1 l append #l) $N times",
    "append on the stack": "() (1 swap append) $N times",
    "append in a word": "() =l (l append #l) :add (1 add) $N times",
    "append in a module": "{(()) :l (l append #l) :add} +m (1 m ^add) $N times",
    "append in an operator": "() =l (symbol add (a :x ==>) (x l append #l)) :: (1 add) $N times",
    "append under eval": '() =l ("1 l append #l" eval) $N times',
    "append after a test": "() =l ((l size 0 >=) (1 l append #l) when) $N times",
    "cons": "() (1 swap cons) $N times",
    "cons to a variable": "() =l (1 l cons #l) $N times",
    "concat": "() =l (l (1 2) concat #l) $N times",
    "set": f"{LIST} =l 0 :i (l 0 i set #l i succ @i) $N times",
    "first and rest": f"{LIST} (dup size 0 >) (dup first pop rest) while",
    "rest of a variable": f"{LIST} =l (l () !=) (l rest #l) while",
    "rest in recursion": f"(=l (l size 0 >) (l rest walk) when) :walk {LIST} walk",
    "queue": "(0) =q (1 q append #q q rest #q) $N times",
    "remove the last": f"{LIST} =l (l size 0 >) (l l size pred remove #l) while",
    "reduce to a list": f"{LIST} () (swap append) reduce",
    "map, filter, sort": f"{LIST} (7919 * 100003 mod) map (odd?) filter (>) sort",
    "union": f"{LIST} dup union",
    "suffix": '"" :t (t "ab" suffix @t) $N times',
    "suffix on the stack": '"" ("ab" suffix) $N times',
    "join and split": f'{LIST} (string) map "," join "," split',
    "substr": '"a" $N repeat :t 0 :i (t i 1 substr pop i succ @i) $N times',
    "dset": "{} :d 0 :i (d i i string dset @d i succ @i) $N times",
    "dset on the stack": "{} 0 :i (i i string dset i succ @i) $N times",
    "dset in a module": "{} +m 0 :i (m i i string dset pop i succ @i) $N times",
    "ddel": "{} 0 :i (i i string dset i succ @i) $N times :d d dkeys (d swap ddel @d) foreach",
    "dkeys and dget": "{} 0 :i (i i string dset i succ @i) $N times :d d dkeys (d swap dget) map",
    "define many": '0 :i (ROOT i "n" i string suffix dset pop i succ @i) $N times',
    "if on a deep stack": "(1) $N times ((dup odd? (id) ->) () () if) $N times",
    "operator on a deep stack": "(symbol f (int :x ==> int :y) (x @y)) :: (1) $N times (f) $N times",
    "try on a deep stack": "(1) $N times (((nowhere) (pop)) try) $N times",
    "recursion": "(:n (n 0 >) (n pred down) when) :down $N down",
    "recursion in a module": "{(:n (n 0 >) (n pred m ^down) when) :down} +m $N m ^down",
    "modules that hold themselves": "((scope :self) ->) $N times",
}


def measure(binary: str, program: str, size: int, home: str) -> tuple[float, int]:
    """The CPU seconds and the peak resident KiB of one run."""
    code = f"{size} :N " + program.replace("$N", "N")
    child = subprocess.Popen([binary, "-e", code], env={"HOME": home})
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"failed: {code}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss


def main() -> None:
    binary, *names = sys.argv[1:]
    print(f"{'':30}{'seconds':>8}{'ratio':>7}{'MiB':>7}{'ratio':>7}")
    with tempfile.TemporaryDirectory() as home:
        for name in names or PROGRAMS:
            small, large = (measure(binary, PROGRAMS[name], n, home) for n in (SIZE, 10 * SIZE))
            print(
                f"{name:30}{large[0]:8.2f}{large[0] / small[0]:7.1f}"
                f"{large[1] / 1024:7.0f}{large[1] / small[1]:7.1f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
