"""What a rule may assume where it applies.

A rewrite also fires under binders. Their variables, the Q of `blvar(Q)`, then have other values
than in the hypotheses, and so has each joker that mentions one.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from bmeta.atelier.syntax import jokers_of
from bmeta.checker.atelier.guards import Meaning
from bmeta.notation.schema import NOT_FREE, Condition
from bmeta.notation.syntax import Node, identifier, join, make, split
from bmeta.oracles.definedness import where_defined
from bmeta.oracles.substitution import substitute

# Marks a joker's value in the hypotheses, where that differs from its value inside. No name has it.
OUTSIDE = "'"
_IF_DEFINED = "if defined"


def _quantified(formula: Node, names: Iterable[str]) -> Node:
    for name in names:
        formula = Node("forall", (formula,), bound=(name,))
    return formula


def _if_defined(formula: Node) -> Node:
    """For what holds where it is defined, and need not be. The conditions must wait for types."""
    return formula if formula.total else Node("and", (formula, Node("btrue")), _IF_DEFINED)


def with_conditions(typed: Node) -> Node:
    """Spells out what `_if_defined` has marked."""
    if typed.op in ("forall", "subst"):
        return typed.map(with_conditions)
    return where_defined(typed.args[0]) if (typed.op, typed.text) == ("and", _IF_DEFINED) else typed


def _formulas(meaning: Meaning, syntactic: bool) -> list[Node]:
    return [a.strong for a in meaning.antecedents if (a.source == "syntax") == syntactic]


def _rewrites(meaning: Meaning) -> bool:
    return any(node.op == "rewrite" for node in meaning.consequent.walk())


def _relocates(meaning: Meaning) -> bool:
    """Whether it may apply under a binder that matters to its hypotheses."""
    protected = meaning.not_in_hypotheses(meaning.surrounding)
    return _rewrites(meaning) and not protected and bool(_formulas(meaning, syntactic=False))


def _protections(meaning: Meaning, name: str) -> list[Condition]:
    """The guards that keep the surrounding variables out of it, but for some of the rule's own."""
    return [c for c in meaning.not_free if c.left in meaning.surrounding and c.right == name]


def _always_holds(meaning: Meaning, guard: Condition, x: str) -> bool:
    """Whether x cannot be one of the guard's exceptions."""
    return all(y != x and meaning.apart(x, y) for y in guard.unless)


def _is_exposed(meaning: Meaning, name: str) -> bool:
    guards = _protections(meaning, name)
    if name not in meaning.variables:
        return name not in meaning.literals and not guards
    barred = any(meaning.bars(name, q) for q in meaning.surrounding)
    return not barred and not any(_always_holds(meaning, guard, name) for guard in guards)


def exposed_jokers(meaning: Meaning) -> tuple[str, ...]:
    """Those that carry a hypothesis to the rewrite, and that a surrounding binder may capture."""
    if not _relocates(meaning):
        return ()
    assumed = jokers_of(*_formulas(meaning, syntactic=False))
    used = jokers_of(meaning.consequent, *_formulas(meaning, syntactic=True))
    exposed = [name for name in used if name in assumed and _is_exposed(meaning, name)]
    return tuple(name for name in exposed if not _protections(meaning, name))


def exposed_variables(meaning: Meaning) -> list[str]:
    """The rule's own variables that a surrounding binder may bind too."""
    general = meaning.not_in_hypotheses(meaning.variables)
    exposed = [x for x in meaning.variables if x not in general and _is_exposed(meaning, x)]
    return exposed if _relocates(meaning) else []


def _with_related(meaning: Meaning, moved: Collection[str]) -> set[str]:
    """A guard that ties a moved joker to others must not mix values from outside and inside."""
    related = jokers_of(*_formulas(meaning, syntactic=True)) if moved else []
    return {*moved, *(name for name in related if _is_exposed(meaning, name))}


def _outside(formula: Node, variables: Iterable[str]) -> Node:
    """By substitutions, which unlike renaming also reach into the jokers that mention them."""
    for x in variables:
        formula = Node("subst", (identifier(x + OUTSIDE), formula), bound=(x,))
    return formula


def _antecedents(
    meaning: Meaning, strong: bool, jokers: Collection[str], variables: Collection[str]
) -> Iterator[Node]:
    """These jokers and variables have other values in the hypotheses."""
    renaming = {name: identifier(name + OUTSIDE) for name in jokers}
    # A subgoal proved under hypotheses that lack a variable holds for all its values.
    general = meaning.not_in_hypotheses([*meaning.variables, *meaning.surrounding])
    for antecedent in meaning.antecedents:
        formula = antecedent.strong if strong else antecedent.weak
        if antecedent.source == "syntax":
            if not formula.free <= meaning.literals:
                ways = split("or", formula) if strong else [_if_defined(formula)]
                formula = join("or", [_quantified(way, meaning.variables) for way in ways])
            if formula.free & renaming.keys():
                yield substitute(formula, renaming)
            yield formula
        elif formula.text in meaning.all_hypotheses:
            yield substitute(_outside(formula, variables), renaming)
        else:
            if general and antecedent.source == "subgoal" and not (strong or formula.total):
                # It is defined where it was proved, and a rewrite may apply elsewhere.
                if not _rewrites(meaning):
                    yield formula
                formula = _if_defined(formula)
            formula = _quantified(formula, [x for x in meaning.variables if x in general])
            yield substitute(_outside(formula, variables), renaming)


def plainly(meaning: Meaning, moved: Collection[str] = ()) -> list[Node]:
    """Antecedents that make the guards succeed, then the consequent. For refutation."""
    return [*_antecedents(meaning, True, _with_related(meaning, moved), ()), meaning.consequent]


def under_a_binder_of(meaning: Meaning, x: str) -> tuple[Meaning, list[Node]]:
    """The same, where the one surrounding variable is the rule's own x."""
    barred = {c._replace(left=x) for c in meaning.not_free if c.left in meaning.surrounding}
    barred |= {
        Condition(x, NOT_FREE, c.left) for c in meaning.not_free if c.right in meaning.surrounding
    }
    formulas = [*_antecedents(meaning, True, (), [x]), meaning.consequent]
    return replace(meaning, not_free=meaning.not_free | barred), formulas


def _is_unmoved_by(meaning: Meaning, x: str, name: str) -> bool:
    """Whether it may mention x only when x is not bound around the rewrite."""
    if name in meaning.variables:
        return not _is_exposed(meaning, name) and not meaning.apart(x, name)
    guards = _protections(meaning, name)
    return not meaning.bars(x, name) and any(_always_holds(meaning, guard, x) for guard in guards)


def _unmoved(meaning: Meaning, variables: list[str]) -> Iterator[Node]:
    """A protected joker is the same outside as inside."""
    for name in jokers_of(meaning.consequent, *(a.strong for a in meaning.antecedents)):
        harmless = [x for x in variables if _is_unmoved_by(meaning, x, name)]
        for group in (
            dict.fromkeys([*((x,) for x in harmless), tuple(harmless)]) if harmless else ()
        ):
            same = make("rewrite", _outside(identifier(name), group), identifier(name))
            others = [y for y in meaning.variables if y != name and y not in group]
            yield _quantified(same, [y for y in others if all(meaning.apart(x, y) for x in group)])


def widest(meaning: Meaning) -> list[Node]:
    """What holds at every application, then the consequent. For proof."""
    variables = exposed_variables(meaning)
    jokers = _with_related(meaning, exposed_jokers(meaning)) - set(variables)
    antecedents = _antecedents(meaning, False, jokers, variables)
    return [*_unmoved(meaning, variables), *antecedents, meaning.consequent]
