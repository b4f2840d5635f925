"""Inference rules in the `.rules` format, sound and unsound."""

from hypothesis import strategies as st

from bmeta.strategies.tape import Tape, decoded

_ATOMS = ("P", "Q", "P", "x : S", "E : S", "x = E", "x = y", "choice(S) : S", "big(j) = big(k)")
_WRAPPERS = ("!x.({})", "#x.({})", "!y.({})", "#y.({})", "[x := E]({})", "[x := y]({})", "not({})")
_CONDITIONS = (r"x \ G", r"x \ P", r"x \ Q", r"x \ (E, S)", r"y \ (G, P)", "x /= y", "j /= k")


def _formula(tape: Tape, depth: int) -> str:
    kind = tape.below(5) if depth else 0
    if kind < 2:
        return tape.pick(_ATOMS)
    if kind < 4:
        return tape.pick(_WRAPPERS).format(_formula(tape, depth - 1))
    return f"({_formula(tape, depth - 1)}) {tape.pick(('&', '=>', 'or'))} ({_formula(tape, 0)})"


def _rule(tape: Tape) -> str:
    """Wraps one formula differently as premise and conclusion, which is often (nearly) sound."""
    core = _formula(tape, 2)
    premise, conclusion = (
        tape.pick(("{}", *_WRAPPERS)).format(tape.pick(("{}", "{}", *_WRAPPERS[:-1])).format(core))
        for _ in range(2)
    )
    claims = tape.pick(
        ("FROM G |- {} INFER G |- {}", "INFER |- ({}) => ({})", "FROM |- {} INFER G |- {}")
    ).format(premise, conclusion)
    conditions = "; ".join(condition for condition in _CONDITIONS if tape.below(3) == 2)
    where = "WHERE" if conditions else ""
    sorts = "G: hyps; P, Q: pred; E, S: expr; x, y: var; j, k: name"
    return f"RULE generated FOR {sorts} {where} {conditions} {claims} END"


def inference_rules() -> st.SearchStrategy[str]:
    return decoded(_rule, 24)
