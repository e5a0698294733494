import os
from typing import Any

# A name, and for some an operand whose type follows from the name.
Instruction = tuple[Any, ...]

PROGRAM: list[Instruction] = [
    ("push", 7), ("store", "hash"),
    ("load", "n"), ("jump-if-zero", 22),
    ("load", "hash"), ("push", 31), ("multiply",), ("load", "n"), ("xor",), ("push", 65535), ("and",), ("store", "hash"),
    ("load", "total"), ("load", "hash"), ("add",), ("store", "total"),
    ("load", "n"), ("push", 1), ("subtract",), ("store", "n"),
    ("jump", 2),
    ("halt",),
    ("load", "total"), ("halt",),
]


def execute(code: list[Instruction], variables: dict[str, int]) -> int:
    operands: list[int] = []
    push, pop = operands.append, operands.pop
    counter = 0
    while True:
        instruction = code[counter]
        op = instruction[0]
        counter += 1
        if op == "push":
            push(instruction[1])
        elif op == "load":
            push(variables[instruction[1]])
        elif op == "store":
            variables[instruction[1]] = pop()
        elif op == "add":
            push(pop() + pop())
        elif op == "subtract":
            top = pop()
            push(pop() - top)
        elif op == "multiply":
            push(pop() * pop())
        elif op == "and":
            push(pop() & pop())
        elif op == "xor":
            push(pop() ^ pop())
        elif op == "jump":
            counter = instruction[1]
        elif op == "jump-if-zero":
            if pop() == 0:
                counter = instruction[1]
        else:
            return pop()


print(execute(PROGRAM, {"total": 0, "n": int(os.environ["N"])}))
