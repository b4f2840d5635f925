r"""What a rule may assume at the place where it applies.

    binhyp(a = 0) => a + b == b

also rewrites `!xx.(xx + 1 = 1)` under the hypothesis `xx = 0`. The goal *surrounds* the rewrite
with a binder of xx, so the joker a has one value there and another *outside*, in the hypotheses. We
write a' for the second, and the claim is `a' = 0 => a + b = b`, which is false. A joker is
*exposed* to this unless a guard such as `blvar(Q) & Q\a` *protects* it.
"""

from collections.abc import Collection, Iterable, Iterator

from bmeta.atelier.jokers import free_jokers
from bmeta.checker.atelier.kinds import BINDER, CAPTURE, UNDEFINED, Kinds
from bmeta.checker.atelier.proof.meaning import HYPOTHESIS, SUBGOAL, TEXT, Meaning
from bmeta.notation.schema import Condition
from bmeta.notation.syntax import Node, identifier, make
from bmeta.oracles.definedness import where_defined
from bmeta.oracles.substitution import substitute

OUTSIDE = "'"  # no name has it
_IF_DEFINED = "if defined"


def for_all(formula: Node, names: Iterable[str]) -> Node:
    """Gives each name an untyped binder of its own, since two of them may be one variable."""
    for name in names:
        formula = Node("forall", (formula,), bound=(name,))
    return formula


def _if_defined(formula: Node) -> Node:
    """Marks a formula as holding only where it is defined. Its conditions must wait for types."""
    return formula if formula.total else Node("and", (formula, Node("btrue")), _IF_DEFINED)


def with_conditions(typed: Node) -> Node:
    """Spells out what `_if_defined` has marked."""
    if typed.op in ("forall", "subst"):
        return typed.map(with_conditions)
    return where_defined(typed.args[0]) if (typed.op, typed.text) == ("and", _IF_DEFINED) else typed


def _may_be_surrounded(meaning: Meaning) -> bool:
    """Tells whether the rewrite may apply under a binder that matters to the hypotheses."""
    protected = meaning.outermost or meaning.not_in_hypotheses(meaning.surrounding)
    return meaning.rewrites and not protected and bool(meaning.formulas(SUBGOAL, HYPOTHESIS))


def _protections(meaning: Meaning, name: str) -> list[Condition]:
    """Returns the guards that keep the surrounding variables out of it, with any exceptions."""
    return [c for c in meaning.not_free if c.left in meaning.surrounding and c.right == name]


def _always_holds(meaning: Meaning, guard: Condition, x: str) -> bool:
    """Tells whether x cannot be one of the guard's exceptions."""
    return all(y != x and meaning.apart(x, y) for y in guard.unless)


def _is_exposed(meaning: Meaning, name: str) -> bool:
    guards = _protections(meaning, name)
    if name not in meaning.variables:
        return name not in meaning.literals and not guards
    is_kept_out = any(meaning.is_not_free(name, q) for q in meaning.surrounding)
    return not is_kept_out and not any(_always_holds(meaning, guard, name) for guard in guards)


def _exposed_jokers(meaning: Meaning) -> set[str]:
    """Returns the jokers that carry an assumption to the rewrite, and that may be captured."""
    if not _may_be_surrounded(meaning):
        return set()
    related = free_jokers(*meaning.formulas(TEXT))
    used = {*free_jokers(meaning.consequent), *related}
    carried = used.intersection(free_jokers(*meaning.formulas(SUBGOAL, HYPOTHESIS)))
    exposed = {n for n in carried if _is_exposed(meaning, n) and not _protections(meaning, n)}
    # A guard that ties an exposed joker to others must not mix values from outside and inside.
    return exposed.union(name for name in related if exposed and _is_exposed(meaning, name))


def _exposed_variables(meaning: Meaning) -> list[str]:
    """Returns the rule's own variables that a surrounding binder may bind too."""
    general = meaning.not_in_hypotheses(meaning.variables)
    exposed = [x for x in meaning.variables if x not in general and _is_exposed(meaning, x)]
    return exposed if _may_be_surrounded(meaning) else []


def _outside(formula: Node, variables: Iterable[str]) -> Node:
    """Primes the variables by substitutions, which unlike renaming also reach into the jokers."""
    for x in variables:
        formula = Node("subst", (identifier(x + OUTSIDE), formula), bound=(x,))
    return formula


def _assumed(
    meaning: Meaning, allowed: Kinds, jokers: Collection[str] = (), variables: Collection[str] = ()
) -> Iterator[Node]:
    """Yields the assumptions, given that these jokers and variables have other values outside."""
    defined = UNDEFINED in allowed
    # What is said of text holds for every value of the variables, if jokers can mention them.
    mentioned = () if CAPTURE in allowed else meaning.variables
    renaming = {name: identifier(name + OUTSIDE) for name in jokers}
    # A subgoal proved under hypotheses that lack a variable holds for all its values.
    general = meaning.not_in_hypotheses([*meaning.variables, *meaning.surrounding])
    for formula, source in meaning.assumptions:
        if source == TEXT:
            if not formula.free <= meaning.literals:
                formula = for_all(_if_defined(formula), mentioned)
            if formula.free & renaming.keys():
                yield substitute(formula, renaming)
            yield formula
            continue
        if source == SUBGOAL and (general or not defined) and not formula.total:
            # If it is defined, that is where it was proved, and a rewrite may apply elsewhere.
            if defined and not meaning.rewrites:
                yield formula
            formula = _if_defined(formula)
        if formula.text not in meaning.all_hypotheses:
            formula = for_all(formula, [x for x in meaning.variables if x in general])
        yield substitute(_outside(formula, variables), renaming)


def _is_unmoved_by(meaning: Meaning, x: str, name: str) -> bool:
    """Tells whether the name may mention x only when x is not bound around the rewrite."""
    if name in meaning.variables:
        return not _is_exposed(meaning, name) and not meaning.apart(x, name)
    guards = _protections(meaning, name)
    return not meaning.is_not_free(x, name) and any(
        _always_holds(meaning, guard, x) for guard in guards
    )


def _protected_are_the_same(meaning: Meaning, variables: list[str]) -> Iterator[Node]:
    """Yields formulas that give each protected joker one value, outside and inside."""
    for name in free_jokers(meaning.consequent, *meaning.formulas(SUBGOAL, HYPOTHESIS, TEXT)):
        harmless = [x for x in variables if _is_unmoved_by(meaning, x, name)]
        groups = [*((x,) for x in harmless), tuple(harmless)] if harmless else []
        for group in dict.fromkeys(groups):
            same = make("rewrite", _outside(identifier(name), group), identifier(name))
            others = [y for y in meaning.variables if y != name and y not in group]
            yield for_all(same, [y for y in others if all(meaning.apart(x, y) for x in group)])


def assumptions(meaning: Meaning, allowed: Kinds) -> list[Node]:
    """Returns what holds at every application that is of none of these kinds."""
    if BINDER in allowed:
        return list(_assumed(meaning, allowed))
    variables = _exposed_variables(meaning)
    jokers = _exposed_jokers(meaning) - set(variables)
    same = _protected_are_the_same(meaning, variables)
    return [*same, *_assumed(meaning, allowed, jokers, variables)]
