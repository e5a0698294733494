"""Writes Rust that uses every public item of our crates, and compiles only while all of them stay.

Usage: uses.py FOLDER_OF_RUSTDOC_JSON OUTPUT_FOLDER

Items are named by their public paths alone, so their definitions may move, even to another crate.
"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from spelling import OWN_CRATES, Generics, Json, Speller, Unnameable, angled, keyword

FORMAT_VERSION = 57
# Stable Rust cannot name most of these, and no bound relies on `Drop`.
UNCHECKED_TRAITS = {"Freeze", "UnsafeUnpin", "StructuralPartialEq", "TrivialClone", "Drop"}
# The documentation of a trait whose methods are hidden says so.
SEALED = "not for other crates to implement"
HEADER = (
    "// Written by `.ci/api/record` at a release. Never edit it: what breaks here breaks users.\n"
)


class Crate:
    def __init__(self, folder: Path, name: str) -> None:
        self.name = name
        self.json: Json = json.loads((folder / f"{name}.json").read_text())
        if self.json["format_version"] != FORMAT_VERSION:
            sys.exit(f"{name}.json is not in rustdoc's format {FORMAT_VERSION}")

    def item(self, number: int) -> Json:
        item: Json = self.json["index"][str(number)]
        return item

    def members(self, numbers: list[int], kind: str) -> Iterator[tuple[str, Json]]:
        for member in map(self.item, numbers):
            if kind in member["inner"]:
                yield member["name"], member["inner"][kind]

    def exports(self, module: int, prefix: str) -> Iterator[tuple[str, int]]:
        """Every public path below a module, with the id of what it names."""
        for number in self.item(module)["inner"]["module"]["items"]:
            item = self.item(number)
            name, use = item["name"], item["inner"].get("use")
            if use and use["is_glob"]:
                yield from self.exports(use["id"], prefix)
                continue
            if use:
                name, number = use["name"], use["id"]
            yield f"{prefix}::{name}", number
            if self.defines(number) and "module" in self.item(number)["inner"]:
                yield from self.exports(number, f"{prefix}::{name}")

    def defines(self, number: int) -> bool:
        return str(number) in self.json["index"] and self.item(number)["crate_id"] == 0

    def public_items(self) -> list[tuple[str, int]]:
        return sorted(self.exports(self.json["root"], self.name))


def function(speller: Speller, name: str, path: str, inner: Json, outer: Generics) -> Iterator[str]:
    """A function must fit a pointer of its released type, which allows no conversion."""
    own, hoisted = speller.generics(inner["generics"]), Generics()
    inputs, result = inner["sig"]["inputs"], inner["sig"]["output"]
    types = [replace(speller, hoisted=hoisted).type(kind) for _, kind in inputs]
    generics, output = outer + own + hoisted, speller.output(result)
    if inputs and inputs[0][0] == "self" and types[0].startswith("&") and types[0][1] != "'":
        # Only in a method does an elided lifetime of the result mean that of `self`.
        borrowing = replace(speller, elided="'this").output(result)
        if borrowing != output:
            generics = Generics(["'this"]) + generics
            types[0], output = f"&'this {types[0][1:]}", borrowing
    path += f"::{angled(own.names())}" if own.others else ""
    kind, where = keyword(inner["header"]), generics.where()
    is_opaque, is_const = "impl " in output, inner["header"]["is_const"]
    if not is_opaque:
        pointer = f"{kind}({', '.join(types)}){output}"
        yield f"fn {name}{generics.declared()}() -> {pointer}{where} {{ {path} }}"
    if is_opaque or is_const:
        names = [f"a{index}" for index in range(len(types))]
        parameters = ", ".join(map("{}: {}".format, names, types))
        head = f"{'const ' * is_const}{kind} call_{name}{generics.declared()}({parameters})"
        yield f"{head}{output}{where} {{ {path}({', '.join(names)}) }}"


def exactly(expression: str, kind: str) -> str:
    """Behind a raw pointer, no type converts to another."""
    return f"let _: *const {kind} = &raw const {expression};"


def fields(
    crate: Crate, speller: Speller, path: str, shape: Any, is_open: bool
) -> tuple[str, str]:
    """A pattern for a struct or variant, and the statements that check the fields which it binds."""
    numbers: list[int | None] = []
    match shape:
        case "plain" | "unit" if not is_open:
            return path, ""
        case {"tuple": numbers}:
            is_open |= None in numbers
        case {"plain": named} | {"struct": named}:
            numbers = named["fields"]
            is_open |= named["has_stripped_fields"]
    found = list(crate.members([each for each in numbers if each is not None], "struct_field"))
    if isinstance(shape, dict) and "tuple" in shape and not is_open:
        pattern = f"{path}({', '.join(f'ref _{name}' for name, _ in found)})"
    else:
        bindings = [f"{name}: ref _{name}" for name, _ in found] + [".."] * is_open
        pattern = f"{path} {{ {', '.join(bindings)} }}"
    return pattern, " ".join(exactly(f"*_{name}", speller.type(kind)) for name, kind in found)


def defaults(speller: Speller, path: str, generics: Json) -> Iterator[str]:
    """The parameters that users may leave out keep their values."""
    required, values = [], []
    for parameter in generics["params"]:
        match parameter["kind"]:
            case {"const": {"default": str(value)}}:
                values.append(value)
            case {"type": {"default": dict(kind)}}:
                values.append(speller.type(kind))
            case _:
                required.append(parameter)
    if values:
        given = speller.generics({"params": required, "where_predicates": []})
        full = path + angled(given.lifetimes + given.names() + values)
        yield f"fn defaults{given.declared()}(it: *mut {path}{given.passed()}) -> *mut {full} {{ it }}"


def data_type(crate: Crate, speller: Speller, path: str, item: Json) -> Iterator[str]:
    """A match with no wildcard breaks when a field or variant is added, as a user's would."""
    inner = item["inner"].get("struct") or item["inner"]["enum"]
    generics, is_open = speller.generics(inner["generics"]), "non_exhaustive" in item["attrs"]
    if "kind" in inner:
        arms = [fields(crate, speller, path, inner["kind"], is_open)]
    else:
        variants = [crate.item(number) for number in inner["variants"]]
        shapes = [variant["inner"]["variant"] for variant in variants]
        names = [f"{path}::{variant['name']}" for variant in variants]
        arms = [
            fields(crate, speller, name, shape["kind"], "non_exhaustive" in variant["attrs"])
            for name, shape, variant in zip(names, shapes, variants)
        ]
        arms += [("_", "")] * (is_open or inner["has_stripped_variants"])
        if all(shape["kind"] == "plain" for shape in shapes):
            number = -1
            for name, shape in zip(names, shapes):
                number = (
                    int(shape["discriminant"]["value"]) if shape["discriminant"] else number + 1
                )
                yield f"const _: () = assert!({name} as isize == {number});"
    yield from defaults(speller, path, inner["generics"])
    yield f"fn shape{generics.declared()}(value: {path}{generics.passed()}){generics.where()} {{"
    yield "    match value {"
    yield from (f"        {pattern} => {{ {checks} }}" for pattern, checks in arms)
    yield "    }"
    yield "}"
    for _, block in crate.members(inner["impls"], "impl"):
        if block["trait"] is None:
            owner = speller.type(block["for"])
            within = replace(speller, self_type=owner)
            yield from associated(crate, within, f"<{owner}>", block, Generics())


def associated(
    crate: Crate, speller: Speller, prefix: str, block: Json, more: Generics
) -> Iterator[str]:
    """The functions and constants of an `impl` block or a trait."""
    generics = speller.generics(block["generics"]) + more
    for name, inner in crate.members(block["items"], "function"):
        try:
            yield from function(speller, name, f"{prefix}::{name}", inner, generics)
        except Unnameable as private:
            yield f"// `{name}` mentions the private `{private}`: see `by_hand.rs`."
    for name, inner in crate.members(block["items"], "assoc_const"):
        check = f"let value = {prefix}::{name}; {exactly('value', speller.type(inner['type']))}"
        yield f"fn {name}{generics.declared()}(){generics.where()} {{ {check} }}"


def trait(crate: Crate, speller: Speller, path: str, item: Json) -> Iterator[str]:
    inner = item["inner"]["trait"]
    generics = speller.generics(inner["generics"])
    bound = path + generics.passed()
    anyone = Generics([], ["This"], [f"This: {bound}"])
    within = replace(speller, self_type="This")
    yield from associated(crate, within, f"<This as {bound}>", inner, anyone)
    if inner["bounds"]:
        yield holds("This", [speller.bounds(inner["bounds"])], generics + anyone)
    if SEALED in " ".join(item["docs"].split()):
        return
    if inner["is_dyn_compatible"]:
        yield f"fn object{generics.declared()}(_: &dyn {bound}) {{}}"
    # It has only what was required, so that a new duty of implementers breaks it.
    yield "struct Implementer;"
    yield f"impl{generics.declared()} {bound} for Implementer {{"
    for name, member in crate.members(inner["items"], "assoc_const"):
        if member["value"] is None:
            yield f"    const {name}: {speller.type(member['type'])} = unimplemented!();"
    for name, member in crate.members(inner["items"], "assoc_type"):
        yield f"    type {name} = {'std::convert::Infallible' if member['bounds'] else '()'};"
    for name, member in crate.members(inner["items"], "function"):
        if not member["has_body"]:
            own, signature = speller.generics(member["generics"]), member["sig"]
            inputs = ", ".join(f"{n}: {speller.type(kind)}" for n, kind in signature["inputs"])
            head = f"{keyword(member['header'])} {name}{own.declared()}({inputs})"
            yield f"    {head}{speller.output(signature['output'])}{own.where()} {{ loop {{}} }}"
    yield "}"


def holds(subject: str, bounds: list[str], generics: Generics) -> str:
    """A trait can be implemented only for a type that has its supertraits."""
    declared, where = generics.declared(), generics.where()
    return (
        f"const _: () = {{ trait Holds{declared}: {' + '.join(bounds)}{where} {{}} "
        f"impl{declared} Holds{generics.passed()} for {subject}{where} {{}} }};"
    )


def implementations(crate: Crate, speller: Speller) -> Iterator[str]:
    """The crate's own `impl`s of traits, and the automatic ones such as `Send`."""
    groups: dict[str, list[str]] = defaultdict(list)
    speller = replace(speller, elided="'any")
    for item in crate.json["index"].values():
        block = item["inner"].get("impl")
        if not block or not block["trait"] or block["blanket_impl"] or block["is_negative"]:
            continue
        name = block["trait"]["path"].split("::")[-1]
        if item["crate_id"] != 0 or name in UNCHECKED_TRAITS:
            continue
        try:
            subject = speller.type(block["for"])
        except Unnameable:
            continue
        try:
            within = replace(speller, self_type=subject)
            types = crate.members(block["items"], "assoc_type")
            bindings = tuple(f"{n} = {within.type(inner['type'])}" for n, inner in types)
            bound, generics = (
                within.path(block["trait"], bindings),
                within.generics(block["generics"]),
            )
            if "'any" in subject + bound:
                generics = Generics(["'any"]) + generics
            groups[holds(subject, ["@"], generics)].append(bound)
        except Unnameable as private:
            groups[f"// An `impl {name}` mentions the private `{private}`: see `by_hand.rs`."] = []
    yield from sorted(line.replace("@", " + ".join(sorted(groups[line]))) for line in groups)


def uses(crate: Crate, speller: Speller, path: str, item: Json) -> Iterator[str]:
    match item["inner"]:
        case {"struct": _} | {"enum": _}:
            yield from data_type(crate, speller, path, item)
        case {"trait": _}:
            yield from trait(crate, speller, path, item)
        case {"function": inner}:
            yield from function(speller, item["name"], path, inner, Generics())
        case {"constant": inner} | {"static": inner}:
            check = exactly("*value", speller.type(inner["type"]))
            yield f"const fn value() {{ let value = &{path}; {check} }}"
        case {"type_alias": inner}:
            generics, meaning = speller.generics(inner["generics"]), speller.type(inner["type"])
            alias = path + generics.passed()
            yield f"fn same{generics.declared()}(it: *mut {alias}) -> *mut {meaning} {{ it }}"
        case {"module": _} | {"macro": _} | {"extern_crate": _}:
            pass
        case other:
            raise ValueError(f"unknown kind of item: {path} is a {next(iter(other))}")


def source(crate: Crate, public: dict[str, str]) -> Iterator[str]:
    speller = Speller(crate.json["paths"], public)
    yield HEADER
    for path, number in crate.public_items():
        yield f"mod {path.replace('::', '_')} {{"
        yield f"    use ::{path} as _;"
        if crate.defines(number):
            yield from (f"    {line}" for line in uses(crate, speller, path, crate.item(number)))
        yield "}"
    yield from implementations(crate, speller)


def main() -> None:
    folder, output = map(Path, sys.argv[1:])
    crates = [Crate(folder, name) for name in OWN_CRATES]
    public = {
        "::".join(crate.json["paths"][str(number)]["path"]): path
        for crate in crates
        for path, number in crate.public_items()
        if crate.defines(number) and str(number) in crate.json["paths"]
    }
    for crate in crates:
        text = "\n".join(source(crate, public))
        (output / f"{crate.name.removeprefix('min_')}.rs").write_text(text + "\n")


if __name__ == "__main__":
    main()
