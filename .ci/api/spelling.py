"""Spells the types of rustdoc's JSON as another crate would write them."""

from dataclasses import dataclass, field, replace
from typing import Any

Json = dict[str, Any]

# What rustdoc knows by the name of the crate that defines it, and users by another.
FACADES = {"core": "std", "alloc": "std", "serde_core": "serde"}
OWN_CRATES = ("min_core", "min_c_api", "min_protocol", "min_embedded", "min_lang")


class Unnameable(Exception):
    """The item has no public path."""


def angled(parts: list[str]) -> str:
    return f"<{', '.join(parts)}>" if parts else ""


@dataclass
class Generics:
    """The parameters of an item, with all their bounds as `where` clauses."""

    lifetimes: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)
    clauses: list[str] = field(default_factory=list)

    def __add__(self, more: "Generics") -> "Generics":
        return Generics(
            self.lifetimes + more.lifetimes, self.others + more.others, self.clauses + more.clauses
        )

    def names(self) -> list[str]:
        return [other.removeprefix("const ").split(":")[0] for other in self.others]

    def declared(self) -> str:
        return angled(self.lifetimes + self.others)

    def passed(self) -> str:
        return angled(self.lifetimes + self.names())

    def where(self) -> str:
        return f" where {', '.join(self.clauses)}" if self.clauses else ""


@dataclass(frozen=True)
class Speller:
    # One crate's table from ids to the paths of definitions.
    definitions: Json
    # From the path of a definition in any of our crates to its public path.
    public: dict[str, str]
    self_type: str = "Self"
    # What an elided lifetime stands for.
    elided: str | None = None
    # If present, it gets a named parameter in place of each `impl Trait`.
    hoisted: Generics | None = None

    def name(self, item: int) -> str:
        crate, *modules, name = path = self.definitions[str(item)]["path"]
        if crate in OWN_CRATES:
            if "::".join(path) not in self.public:
                raise Unnameable(name)
            return self.public["::".join(path)]
        if crate in ("core", "alloc", "std"):
            modules = modules[:1]
        return "::".join([FACADES.get(crate, crate), *modules, name])

    def path(self, path: Json, more: tuple[str, ...] = ()) -> str:
        return self.name(path["id"]) + self.arguments(path["args"], more)

    def arguments(self, arguments: Json | None, more: tuple[str, ...] = ()) -> str:
        match arguments:
            case {"parenthesized": call}:
                return self.call(call["inputs"], call["output"])
            case {"angle_bracketed": {"args": plain, "constraints": constraints}}:
                return angled([*map(self.argument, plain), *map(self.binding, constraints), *more])
        return angled(list(more))

    def argument(self, argument: Json) -> str:
        match argument:
            case {"lifetime": "'_"}:
                return self.elided or "'_"
            case {"lifetime": str(name)} | {"const": {"expr": str(name)}}:
                return name
        return self.type(argument["type"])

    def binding(self, constraint: Json) -> str:
        name, binding = constraint["name"], constraint["binding"]
        if "equality" in binding:
            return f"{name} = {self.type(binding['equality']['type'])}"
        return f"{name}: {self.bounds(binding['constraint'])}"

    def call(self, inputs: list[Json], output: Json | None) -> str:
        """The end of `fn(A) -> B` or `Fn(A) -> B`, whose elided lifetimes are its own."""
        inner = replace(self, elided=None)
        return f"({', '.join(map(inner.type, inputs))}){inner.output(output)}"

    def output(self, output: Json | None) -> str:
        return f" -> {self.type(output)}" if output else ""

    def bounds(self, bounds: list[Json]) -> str:
        return " + ".join(map(self.bound, bounds))

    def bound(self, bound: Json) -> str:
        match bound:
            case {"outlives": lifetime}:
                return self.argument({"lifetime": lifetime})
            case {"use": captured}:
                return f"use<{', '.join(name for each in captured for name in each.values())}>"
        trait = bound["trait_bound"]
        maybe = "?" if trait.get("modifier") == "maybe" else ""
        return binder(trait) + maybe + self.path(trait["trait"])

    def type(self, kind: Json) -> str:
        match kind:
            case {"generic": "Self"}:
                return self.self_type
            case {"primitive": "never"}:
                return "!"
            case {"generic": str(name)} | {"primitive": str(name)}:
                return name
            case {"resolved_path": path}:
                return self.path(path)
            case {"tuple": items}:
                return f"({', '.join(map(self.type, items))}{',' * (len(items) == 1)})"
            case {"slice": item}:
                return f"[{self.type(item)}]"
            case {"array": {"type": item, "len": length}}:
                return f"[{self.type(item)}; {length}]"
            case {"raw_pointer": {"is_mutable": is_mutable, "type": target}}:
                return f"*{'mut' if is_mutable else 'const'} {self.type(target)}"
            case {"borrowed_ref": {"lifetime": lifetime, "is_mutable": is_mutable, "type": target}}:
                lifetime = self.elided if lifetime in (None, "'_") else lifetime
                return (
                    f"&{lifetime + ' ' if lifetime else ''}{'mut ' * is_mutable}{self.type(target)}"
                )
            case {"dyn_trait": {"traits": traits, "lifetime": lifetime}}:
                bounds = [{"trait_bound": trait} for trait in traits]
                bounds += [{"outlives": lifetime}] if lifetime else []
                return f"(dyn {self.bounds(bounds)})"
            case {"function_pointer": pointer}:
                inputs = [each for _, each in pointer["sig"]["inputs"]]
                call = self.call(inputs, pointer["sig"]["output"])
                return f"{binder(pointer)}{keyword(pointer['header'])}{call}"
            case {"qualified_path": {"name": name, "self_type": owner, "trait": trait}}:
                if not trait or not trait["path"]:
                    return f"{self.type(owner)}::{name}"
                return f"<{self.type(owner)} as {self.path(trait)}>::{name}"
            case {"impl_trait": bounds}:
                spelt = self.bounds(bounds)
                if self.hoisted is None:
                    return f"impl {spelt}"
                self.hoisted.others.append(f"Impl{len(self.hoisted.others)}")
                self.hoisted.clauses.append(f"{self.hoisted.others[-1]}: {spelt}")
                return self.hoisted.others[-1]
        raise ValueError(f"unknown kind of type: {kind}")

    def generics(self, generics: Json) -> Generics:
        found = Generics()
        for parameter in generics["params"]:
            name = parameter["name"]
            match parameter["kind"]:
                case {"lifetime": {"outlives": longer}}:
                    found.lifetimes.append(name)
                    found.clauses += [f"{name}: {other}" for other in longer]
                case {"type": {"is_synthetic": False, "bounds": bounds}}:
                    found.others.append(name)
                    found.clauses += [f"{name}: {self.bounds(bounds)}"] if bounds else []
                case {"const": {"type": kind}}:
                    found.others.append(f"const {name}: {self.type(kind)}")
        for predicate in generics["where_predicates"]:
            clause = predicate["bound_predicate"]
            subject = binder(clause) + self.type(clause["type"])
            found.clauses.append(f"{subject}: {self.bounds(clause['bounds'])}")
        return found


def binder(owner: Json) -> str:
    names = [parameter["name"] for parameter in owner["generic_params"]]
    return f"for{angled(names)} " if names else ""


def keyword(header: Json) -> str:
    """`fn`, with what goes before it in the type of a pointer."""
    abi = "" if header["abi"] == "Rust" else f'extern "{next(iter(header["abi"]))}" '
    return f"{'unsafe ' * header['is_unsafe']}{abi}fn"
