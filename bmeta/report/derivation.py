"""A derivation as numbered lines."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from bmeta import kernel as k
from bmeta.notation.scope import Scope, terms_of
from bmeta.notation.storage import tree_size

_MOST_NODES, _LEVELS_SHOWN, _HYPOTHESES_SHOWN = 200_000, 6, 10
_GAP = "left_out_here"


def _top_of(t: Any, levels: int) -> Any:
    if t.parts and not levels:
        return (k.PredVar if isinstance(t, k.Predicate) else k.BigElement)(_GAP)
    return type(t)(*[_top_of(part, levels - 1) for part in t.parts]) if t.parts else t


def sequent_text(theorem: k.Theorem, scope: Scope) -> str:
    sizes: dict[k.Term, int] = {}
    with suppress(RecursionError):
        if sum(tree_size(term, sizes) for term in terms_of(theorem)) <= _MOST_NODES:
            return scope.show(theorem)
    g = [_top_of(p, _LEVELS_SHOWN) for p in theorem.hypotheses[:_HYPOTHESES_SHOWN]]
    if len(theorem.hypotheses) > len(g):
        g.append(k.PredVar(_GAP))
    top = Scope(scope.names).show(k.Sequent(tuple(g), _top_of(theorem.conclusion, _LEVELS_SHOWN)))
    text = top.replace(f"big({_GAP})", "...").replace(_GAP, "...")
    return f"{text}   (too large to print whole: `...` stands for what is left out)"


def derivation_lines(theorem: k.Theorem, scope: Scope) -> Iterator[str]:
    sequent_text(theorem, scope)  # from the claim, the scope learns what it may fold in the steps
    numbers = {step: number for number, step in enumerate(k.steps(theorem))}
    for step, number in numbers.items():
        reason = " ".join([step.rule, *(str(numbers[premise]) for premise in step.premises)])
        yield f"{number:5}  {reason:24}  {sequent_text(step, scope)}"
