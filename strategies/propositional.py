"""Formulas of the propositional calculus."""

from collections.abc import Callable, Sequence

from hypothesis import strategies as st

from bmeta import kernel as k
from bmeta.strategies.signature import PREDICATE_NAMES
from bmeta.strategies.tape import Tape, decoded, scaled

ATOMS = tuple(k.PredVar(name) for name in PREDICATE_NAMES)
_BINARY: tuple[Callable[..., k.Predicate], ...] = (k.And, k.Implies, k.Implies, k.either, k.iff)


def formula(tape: Tape, depth: int, atoms: Sequence[k.Predicate] = ATOMS) -> k.Predicate:
    kind = tape.below(8) if depth > 0 else 0
    if kind < 2:
        return tape.pick(atoms)
    if kind == 2:
        return k.Not(formula(tape, depth - 1, atoms))
    return _BINARY[kind - 3](formula(tape, depth - 1, atoms), formula(tape, depth - 1, atoms))


def propositions(depth: int = 4) -> st.SearchStrategy[k.Predicate]:
    """Draws formulas over P, Q and R."""
    return decoded(lambda tape: formula(tape, scaled(depth)), 10 * depth)


def _sequent(tape: Tape) -> k.Sequent:
    conclusion = formula(tape, scaled(3))
    return k.Sequent(tuple([formula(tape, 2) for _ in range(tape.below(4))]), conclusion)


def propositional_sequents() -> st.SearchStrategy[k.Sequent]:
    """Draws valid and invalid sequents, each in good number."""
    return decoded(_sequent, 44)
