"""Proves a claim, or guesses a counterexample, in its unfolded form."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from bmeta.decide.clock import Clock
from bmeta.decide.unfolding import constructors
from bmeta.decide.unfolding.tables import holds_throughout
from bmeta.decide.unfolding.unfolder import Unfolder
from bmeta.decide.unfolding.variables import small_functions
from bmeta.notation.building import premises_of
from bmeta.notation.syntax import Node, free_types, given_sets, split
from bmeta.oracles.definedness import conditions
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.countermodel import Pool
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.smt.models import guessed_countermodel
from bmeta.oracles.smt.proof import plain_denial
from bmeta.oracles.smt.script import Script, TooLarge
from bmeta.oracles.smt.solver import Query

_MOST_PASSES, _GUESSED_SIZE = 5, 3


def is_worth_unfolding(claim: Node) -> bool:
    """Whether it has a lambda, a table, or functions on a set that is written out."""
    return any(
        node.op == "lambda"
        or (node.op in ("tfun", "pfun", "tinj", "tsurj", "tbij") and not node.args[0].free)
        or (node.op == "apply" and node.args[0].op in ("extension", "sequence", "union"))
        for node in claim.walk()
    )


def _in_reading_order(formulas: Sequence[Node]) -> tuple[list[Node], Node]:
    """What may be assumed, each part after what makes it defined; and what is claimed."""
    more, conclusion = premises_of(formulas[-1])
    assumed: dict[Node, None] = {}
    for formula in (*formulas[:-1], *more, None):
        known = frozenset(assumed) if not (formula or conclusion).total else frozenset()
        assumed.update(dict.fromkeys(conditions(formula or conclusion, known)))
        assumed.update(dict.fromkeys(split("and", formula) if formula else ()))
    return list(assumed), conclusion


class Unfolded:
    """Antecedents and a consequent, true wherever they are defined if `formula` is valid."""

    def __init__(self, formulas: Sequence[Node], clock: Clock) -> None:
        self._formulas, self._clock = formulas, clock
        self.types = free_types(formulas)
        self.values: dict[str, Node] = {}  # of the claim's names, in terms of the formula's

    def _unfolded(self) -> Node:
        unfolder, (assumed, conclusion) = Unfolder(self._clock), _in_reading_order(self._formulas)
        _, guard, env = unfolder.bind(self.types, assumed, {})
        self.values = dict(env)
        # A term such as mem(x) that is assumed to be a byte can be any byte.
        for _ in range(_MOST_PASSES):
            found = dict(small_functions(split("and", guard)))
            if not (opaque := [f for f in found if f.op == "apply" and f not in unfolder.renamed]):
                break
            unfolder.renamed |= {f: unfolder.supply.table(f.type, found[f], {}) for f in opaque}
            guard = constructors.all_of(unfolder.unfold(formula, env) for formula in assumed)
        return constructors.implying(guard, lambda: unfolder.unfold(conclusion, env))

    @cached_property
    def formula(self) -> Node | None:
        with suppress(constructors.TooMuchWork):
            return self._unfolded()
        return None

    def holds_case_by_case(self, most: int) -> bool:
        """Whether each part of the conclusion is true in all its cases, of which it has few."""
        if self.formula is None:
            return False
        premises, conclusion = premises_of(self.formula)
        conjuncts = [conjunct for premise in premises for conjunct in split("and", premise)]

        def holds(part: Node) -> bool:
            self._clock.left()
            own, claim = premises_of(part.args[0] if part.op == "forall" else part)
            known = [
                *conjuncts,
                *(conjunct for premise in own for conjunct in split("and", premise)),
            ]
            denials = (constructors.negation(premise) for premise in own)
            return holds_throughout(known, claim, most) or any(
                holds_throughout(conjuncts, denial, most)
                for denial in denials
                if part.op != "forall"
            )

        return all(map(holds, split("and", conclusion)))

    def answers(self, effort: int, lemmas: bool = True) -> Iterator[str]:
        """Z3's, without lemmas and then with them."""
        seen = set()
        for rounds in range(1 + lemmas) if self.formula else ():
            assert self.formula is not None
            with suppress(TooLarge):
                if (text := plain_denial(self.formula, rounds, Script()).text()) not in seen:
                    seen.add(text)
                    yield Query(text, effort, self._clock.left()).answer

    def guess(self, effort: int) -> Model | None:
        """For the evaluator to confirm."""
        if self.formula is None:
            return None
        seconds = self._clock.left()
        found = guessed_countermodel(self.formula, _GUESSED_SIZE, effort, seconds, plain_denial)
        if found is None:
            return None
        anything = {
            name: Pool(()).values(t, _GUESSED_SIZE)[0]
            for name, t in free_types(self.values.values()).items()
        }
        sizes = dict.fromkeys(given_sets(self._formulas), _GUESSED_SIZE)
        found = replace(found, sizes=sizes, values={**anything, **found.values})
        with suppress(v.Unknown, v.Undefined):
            values = {x: v.listed(Evaluator(term).value(found)) for x, term in self.values.items()}
            return Model(sizes, self.types, values)
        return None
