"""Types what the resolver found around a component, and makes of that the scope of its rules."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby, islice
from typing import NamedTuple, cast

from bmeta.atelier.jokers import is_joker
from bmeta.atelier.project.component import Component
from bmeta.atelier.project.gaps import FAULTY, Gap
from bmeta.atelier.project.obligations import Obligations
from bmeta.atelier.project.resolver import Resolution, Statement
from bmeta.atelier.project.visibility import CONSTANT, ELEMENT, SET, VARIABLE
from bmeta.checker.atelier.constants.facts import DeclaredSet, Fact, Scope
from bmeta.notation.errors import TypingError
from bmeta.notation.inference import readings
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, free_in, identifier, make
from bmeta.notation.types import Type, declared, set_of

_MOST_TYPE_ERRORS = 20


class _Typing(NamedTuple):
    formulas: dict[int, Node]  # by their places; those with no type are left out
    types: Mapping[str, Type] | None  # none if `-` or `*` leave several typings
    errors: list[TypingError]


@lru_cache(maxsize=1024)
def _typing(
    _: Component, formulas: tuple[Node, ...], known: tuple[tuple[str, Type], ...]
) -> _Typing:
    """Types one clause. It is kept, since many components see the same machines."""
    kept, errors = dict(enumerate(formulas)), list[TypingError]()
    while len(errors) < _MOST_TYPE_ERRORS:
        try:
            first, *others = islice(readings(list(kept.values()), dict(known)), 2)
        except TypingError as error:
            errors.append(error)
            blamed = (n for n, f in kept.items() if any(part.at == error.at for part in f.walk()))
            del kept[max(blamed, default=max(kept))]
            continue
        if others:
            return _Typing(kept, None, errors)
        return _Typing(dict(zip(kept, first.formulas, strict=True)), first.types, errors)
    return _Typing({}, None, errors)


def _as_a_set(t: Type) -> Node:
    if t.kind in ("given", "enumerated"):
        return identifier(str(t))
    op = cast(Op, {"POW": "pow", "*": "product"}.get(t.kind, t.kind))  # as in INTEGER and struct
    return Node(op, tuple(map(_as_a_set, t.args)), t.name)


class _Builder:
    def __init__(self, resolution: Resolution) -> None:
        self.resolution = resolution
        self.sets: dict[str, DeclaredSet] = {}
        self.constants: set[str] = set()
        self.variables: dict[str, str] = {}  # each with the instance that has it
        self.types: dict[str, Type] = {}
        self.type_errors: list[Gap] = []

    def declare(self) -> None:
        resolution = self.resolution
        valued = set(map(resolution.symbol, resolution.valued_sets))
        for instance in resolution.around.instances:
            for name, declaration in instance.own.items():
                symbol = resolution.symbol(declaration)
                if declaration.kind == CONSTANT or symbol in valued:
                    self.constants.add(symbol)
                elif declaration.kind == VARIABLE:
                    self.variables.setdefault(symbol, instance.name)
                elif declaration.kind == SET:
                    own = (instance.own[element] for element in instance.component.sets[name])
                    elements = tuple(map(resolution.symbol, own))
                    self.sets.setdefault(symbol, DeclaredSet(elements, instance.name))
            if instance.use.given_by:
                continue
            for name, parameter in instance.parameters.items():
                # Where it has an actual value, which is not known here, it is no type.
                if name.isupper() and not resolution.around.instantiations(instance):
                    self.sets.setdefault(
                        resolution.symbol(parameter), DeclaredSet((), instance.name)
                    )
                elif instance.use.has_state:  # otherwise it differs from instance to instance
                    self.constants.add(resolution.symbol(parameter))
        for name, (elements, _) in self.sets.items():
            t = declared(name, elements)
            self.types |= {name: set_of(t), **dict.fromkeys(elements, t)}

    def typed(self, statements: Sequence[Statement]) -> Iterator[Fact]:
        """Returns a fact for each statement. One that has no tree, or no type, says nothing."""
        for (instance, clause), run in groupby(statements, lambda s: (s.instance, s.clause)):
            component, own = instance.component, list(run)
            formulas = tuple(statement.formula or Node("btrue") for statement in own)
            known = tuple((n, self.types[n]) for n in sorted(free_in(formulas)) if n in self.types)
            typing = _typing(component, formulas, known)
            self.type_errors += [
                component.gap(FAULTY, e.at, e.cause, clause) for e in typing.errors
            ]
            self.types |= {name: t for name, t in (typing.types or {}).items() if t.is_rigid}
            file = str(component.path), component.text
            for place, statement in enumerate(own):
                if statement.formula and place in typing.formulas:
                    formula, has_types = typing.formulas[place], typing.types is not None
                    written = statement.written.formula if statement.written else None
                    yield Fact(formula, instance.name, has_types, file, statement.at, None, written)
                else:
                    yield Fact(
                        Node("btrue"), instance.name, False, file, statement.at, statement.names
                    )

    def equation(self, name: str, symbol: str) -> Fact:
        self.constants.add(name)
        root = self.resolution.around.root
        file = str(root.component.path), root.component.text
        # This way round, a counterexample shows the name and not the symbol.
        return Fact(make("equal", identifier(symbol), identifier(name)), root.name, file=file)

    def likely_meanings(self) -> Iterator[tuple[str, Fact]]:
        """Ties each name of several meanings to the constant or set that the component sees."""
        for name, declaration in self.resolution.around.root.visible.items():
            symbol = self.resolution.symbol(declaration)
            is_static = (
                symbol in self.constants or symbol in self.sets or declaration.kind == ELEMENT
            )
            if is_static and name == declaration.name and symbol != name and not is_joker(name):
                yield name, self.equation(name, symbol)

    def typing_of(self, variable: str) -> Fact | None:
        if variable not in self.types:
            return None
        members = _as_a_set(self.types[variable])
        return Fact(make("in", identifier(variable), members), self.variables[variable])


def scope_of(resolution: Resolution) -> Scope:
    around, builder = resolution.around, _Builder(resolution)
    builder.declare()
    statements = resolution.statements("CONSTRAINTS", "PROPERTIES")
    # The values come before the module's properties, since they give a valued set its new type.
    module = (n for n, statement in enumerate(statements) if statement.instance in around.module)
    place = next(module, len(statements))
    statements[place:place] = resolution.statements("VALUES")
    properties = list(builder.typed(statements))
    invariant = list(builder.typed(resolution.statements("INVARIANT")))
    obligations = Obligations(resolution, statements)
    scope = Scope(
        around.root.name,
        builder.sets,
        variables={name: builder.typing_of(name) for name in builder.variables},
        invariant=invariant,
        macros=frozenset(around.root.component.macros),
        gaps=list(dict.fromkeys([*resolution.gaps(), *builder.type_errors])),
        hiding_gap=resolution.hiding_gap,
        meanings=resolution.meanings,
        obligations=list(obligations),
        never_hypotheses=obligations.never_hypotheses(),
    )
    properties += [builder.equation(*pair) for pair in resolution.other_spellings()]
    guesses = {}
    for name, equation in builder.likely_meanings():
        guesses[len(properties)] = name
        properties.append(equation)
    return replace(
        scope, constants=frozenset(builder.constants), properties=properties, guesses=guesses
    )
