"""Walking and re-checking a derivation, without recursion and once per shared step."""

from bmeta.kernel.rules import RULES, RuleError, Theorem


def steps(theorem: Theorem) -> list[Theorem]:
    """Returns each theorem of the derivation once, premises first."""
    ordered: list[Theorem] = []
    seen: set[Theorem] = set()
    stack = [(theorem, False)]
    while stack:
        step, premises_done = stack.pop()
        if premises_done:
            ordered.append(step)
        elif step not in seen:
            seen.add(step)
            stack.append((step, True))
            stack.extend((premise, False) for premise in reversed(step.premises))
    return ordered


def replay(theorem: Theorem) -> Theorem:
    """Applies every rule again, and returns the rebuilt theorem or raises `RuleError`."""
    rebuilt: dict[Theorem, Theorem] = {}
    for step in steps(theorem):
        if step.rule not in RULES:
            raise RuleError(step.rule, "no such rule")
        if not all(premise in rebuilt for premise in step.premises):
            raise RuleError(step.rule, "the step depends on itself")
        arguments = [rebuilt[a] if type(a) is Theorem else a for a in step.arguments]
        rebuilt[step] = RULES[step.rule](*arguments)
        if rebuilt[step].sequent != step.sequent:
            raise RuleError(step.rule, "the step claims a sequent that its rule does not give")
    return rebuilt[theorem]
