"""Generates predicates that are mostly logic: connectives and binders around a few atoms.

A simplifier goes wrong here in two ways. It moves a partial term, such as `a / n`, in front of the
condition that guards it. Or it puts a value for a bound variable, and an inner binder captures it.
"""

from functools import cache
from random import Random

from bmeta.notation.operators import Op
from bmeta.notation.parser import parse_atelier_b
from bmeta.notation.syntax import Node

# In these, x is the variable to bind, e and d are numbers, and P and Q are predicates.
_CONNECTIVES = ("{P} & {Q}", "{P} or {Q}", "{P} => {Q}", "{P} => {Q}", "{P} <=> {Q}", "not({P})")
_RANGES = ("{x} = {e}", "{x} = {e}", "{e} = {x}", "{x} : {{{e}}}", "{x} : s", "{x} : 0..2")
_BINDERS = (
    "#{x}.({range} & {P})", "#{x}.({range} & {P})", "#{x}.({P} & {range})",
    "!{x}.({range} => {P})", "!{x}.({range} => {P})", "!{x}.({range} & {P} => {Q})",
    "#({x},y).({range} & y = {d} & ({P} or y < {x}))",
    "!({x},y).({range} & y : b => ({P} or y = {x}))",
    "{e} : {{{x} | {x} : -1..2 & {P}}}", "{{{x} | {range} & {P}}} = {{}}",
    "(%{x}.({x} : -1..2 | bool({P})))({e}) = TRUE",
)  # fmt: skip
_ATOMS = ("{e} = {d}", "{e} < {d}", "{e} <= {d}", "{e} /= {d}", "{e} : b")
_NUMBERS = ("{x}", "{x}", "{x}", "{x}", "{x} + 1", "0")
_GUARDED = (
    ("n /= 0", "a / n = 1", "n = 0"),
    ("0 < n", "1 / n = a", "n < 1"),
    ("0 < n", "2 mod n = 0", "n = 0"),
    ("a : s", "min(s) = a", "s = {{}}"),
    ("a = 0", "{{0 |-> 1}}(a) = n", "not(a = 0)"),
    ("a : dom(f)", "f(a) = n", "f = {{}}"),
)
_STAND_INS = {"x": "a", "e": "a", "d": "a", "P": "(a = a)", "Q": "(a = a)", "range": "a = a"}


@cache
def _allowed(templates: tuple[str, ...], lacking: frozenset[Op]) -> list[str]:
    def is_allowed(template: str) -> bool:
        parts = parse_atelier_b(template.format_map(_STAND_INS)).walk()
        return lacking.isdisjoint(part.op for part in parts)

    return list(filter(is_allowed, templates))


def logical_formula(random: Random, lacking: frozenset[Op], depth: int) -> Node:
    """Returns a predicate on the numbers `a` and `n`, which its binders bind again and again."""
    usable = [atoms for atoms in _GUARDED if len(_allowed(atoms, lacking)) == len(atoms)]
    guarded = random.choice(usable) if usable and random.random() < 0.5 else ()
    share_of_binders = random.choice((0, 0.2) if guarded else (0.5, 0.8))

    def one_of(templates: tuple[str, ...], otherwise: str) -> str:
        return random.choice(_allowed(templates, lacking) or [otherwise])

    def predicate(depth: int) -> str:
        names = random.sample("an", 2)
        e, d = (one_of(_NUMBERS, "{x}").format(x=name) for name in names)
        if depth <= 0 or random.random() < 0.15:
            is_guarded = guarded and random.random() < 0.8
            atom = random.choice(guarded) if is_guarded else one_of(_ATOMS, "{e} = {d}")
            return atom.format(e=e, d=d)
        x = names[1] if random.random() < 0.8 else names[0]
        template = one_of(_BINDERS if random.random() < share_of_binders else _CONNECTIVES, "{P}")
        p, q = (f"({predicate(depth - 1)})" for _ in "PQ")
        confined = one_of(_RANGES, "{x} = {e}").format(x=x, e=e)
        return template.format(x=x, e=e, d=d, P=p, Q=q, range=confined)

    return parse_atelier_b(predicate(depth))
