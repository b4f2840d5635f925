"""A model: a carrier for each given set, a value for each identifier, and a choice function."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from zlib import crc32

from bmeta.notation.types import Type, given, set_of
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.values import Value

# The infinite sets that a model can hold, by their bounds.
UNBOUNDED = {
    (0, v.INFINITE): "NATURAL",
    (-v.INFINITE, 0): "INTEGER - NATURAL1",
    (-v.INFINITE, v.INFINITE): "INTEGER",
    (1, v.INFINITE): "NATURAL1",
    (-v.INFINITE, -1): "INTEGER - NATURAL",
}


@dataclass(slots=True)
class Model:
    """`choice` selects a choice function. `big` is a finite stand-in for BIG, or None for BIG."""

    sizes: Mapping[str, int] = field(default_factory=dict)
    types: Mapping[str, Type] = field(default_factory=dict)
    values: Mapping[str, Value] = field(default_factory=dict)
    choice: int = 0
    big: tuple[str, ...] | None = None
    log: dict[str, str] | None = None  # if given, gathers each choice that is made
    reserved: Collection[str] = ()  # further names that no element may have

    def assign(self, name: str, value: Value) -> "Model":
        return replace(self, values={**self.values, name: value})

    def restricted(self, names: Collection[str]) -> "Model":
        return replace(
            self,
            types={name: t for name, t in self.types.items() if name in names},
            values={name: value for name, value in self.values.items() if name in names},
        )

    def is_well_typed(self) -> bool:
        """Says whether each given set has an element, and each value is of its name's type."""
        fits = (self._fits(value, self.types[name]) for name, value in self.values.items())
        return all(size > 0 for size in self.sizes.values()) and all(fits)

    def _fits(self, value: Value, t: Type) -> bool:
        if t.kind == "POW":
            if isinstance(value, v.Interval):
                return t.element.kind == "INTEGER"
            return isinstance(value, frozenset) and all(self._fits(x, t.element) for x in value)
        if t.is_tuple:
            is_a_tuple = isinstance(value, tuple) and len(value) == len(t.args)
            return is_a_tuple and all(map(self._fits, value, t.args))
        if t.kind in ("BIG", "STRING"):
            return isinstance(value, str)
        return isinstance(value, int) and v.contains(self.carrier(t), value)

    def carrier(self, of_type: Type, names: Collection[str] = ()) -> v.Set:
        """Returns all the values of a type. `names` are the elements of BIG to try first."""
        match of_type.kind:
            case "given":
                return frozenset(range(1, self.sizes[of_type.name] + 1))
            case "POW":
                return v.powerset(self.carrier(of_type.element, names))
            case "*":
                return v.product(*[self.carrier(part, names) for part in of_type.args])
            case "struct":
                return v.tuples([self.carrier(part, names) for part in of_type.args])
            case "enumerated":
                return frozenset(range(1, len(of_type.labels) + 1))
            case "BIG":
                return v.all_names(names) if self.big is None else frozenset(self.big)
            case "STRING":
                return v.all_names(())
            case "INTEGER":
                return v.interval(-v.INFINITE, v.INFINITE)
            case _:
                return frozenset((False, True))

    def choose(self, s: v.Set, element: Type) -> Value:
        """Picks a member by the set's value alone; for the empty set, any value of the type."""
        options = sorted(v.concrete(s), key=v.sort_key)
        key = repr((self.choice, [v.sort_key(option) for option in options]))
        draw = crc32(key.encode()) // 7 if self.choice else 0
        chosen = options[draw % len(options)] if options else self._any_value(element, draw)
        if self.log is not None and len(options) != 1:
            label = f"choice({self.text(options, set_of(element))})"
            text = self.text(chosen, element)
            if self.log.setdefault(label, text) != text:  # the empty set of another type
                self.log[f"{label} of type {element}"] = text
        return chosen

    def _any_value(self, of_type: Type, draw: int) -> Value:
        match of_type.kind:
            case "given":
                return 1 + draw % self.sizes[of_type.name]
            case "POW":
                member = self._any_value(of_type.element, draw // 2)
                return frozenset([member] if draw % 2 else [])
            case "*":
                left, right = of_type.args
                return self._any_value(left, draw), self._any_value(right, draw // 3)
            case "struct":
                return tuple([self._any_value(part, draw) for part in of_type.args])
            case "enumerated":
                return 1 + draw % len(of_type.labels)
            case "BIG":
                return self.big[draw % len(self.big)] if self.big else str(1 + draw % 3)
            case "STRING":
                return ""
            case "INTEGER":
                return draw % 3
            case _:
                return bool(draw % 2)

    def element_name(self, given_set: str, element: int) -> str:
        """Names an element. They are numbered through all the given sets, so that none clash."""
        stem, taken = "e", (*self.types, *self.reserved)
        while any(name.startswith(stem) and name[len(stem) :].isdecimal() for name in taken):
            stem += "e"
        return f"{stem}{element + sum(n for name, n in self.sizes.items() if name < given_set)}"

    def text(self, value: Value, of_type: Type) -> str:
        """Writes the value in B notation."""
        match of_type.kind:
            case "given":
                return self.element_name(of_type.name, value)
            case "POW" if isinstance(value, v.Interval):
                return UNBOUNDED.get((value.low, value.high)) or f"{value.low}..{value.high}"
            case "POW":
                ordered = sorted(value, key=v.sort_key)
                return "{" + ", ".join([self.text(m, of_type.element) for m in ordered]) + "}"
            case "*":
                left, right = map(self.text, value, of_type.args)
                return f"({left} |-> {right})"
            case "struct":
                fields = map(self.text, value, of_type.args)
                return f"rec({', '.join(map('{} : {}'.format, of_type.labels, fields))})"
            case "enumerated":
                return str(of_type.labels[value - 1])
            case "BIG":
                return f"big({value})"
            case "PRED":
                return "btrue" if value else "bfalse"
            case "BOOL":
                return "TRUE" if value else "FALSE"
            case "STRING":
                return f'"{value}"'
            case _:
                return str(int(value))

    def value_texts(self) -> dict[str, str]:
        return {name: self.text(value, self.types[name]) for name, value in self.values.items()}

    def carrier_texts(self) -> list[str]:
        texts = []
        for name, size in sorted(self.sizes.items()):
            listed = "{" + ", ".join(self.element_name(name, n + 1) for n in range(size)) + "}"
            texts.append(listed if given(name).is_variable else f"{given(name)} = {listed}")
        return texts

    def __str__(self) -> str:
        return self._described(self.value_texts())

    def _described(self, texts: Mapping[str, str]) -> str:
        parts = [f"{name} = {text}" for name, text in {**texts, **(self.log or {})}.items()]
        if self.sizes:
            noun = "a set" if len(self.sizes) == 1 else "sets"
            parts.append(f"in {noun} {' and '.join(self.carrier_texts())}")
        return ", ".join(parts)

    def falsity(self, texts: Mapping[str, str]) -> tuple[str, str]:
        """Returns a label and a text that say that something is false with these values."""
        return "false when" if texts or self.log else "false", self._described(texts) or "always"
