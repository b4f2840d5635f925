"""Text can have a type for more than one type of its variable, and mean something else at each.

`(xx - xx) - xx = xx - xx => xx = xx - xx` is true of all integers and false of a set. So
`binhyp(!x.(x : INTEGER => P)) => P` does not hold: P need not make the free x an integer. Where
only jokers such as P could type a bound variable, they do fix its type, and nothing is amiss.
"""

from collections import defaultdict

from bmeta.atelier.jokers import free_jokers
from bmeta.checker.atelier.proof.generality import mentioning
from bmeta.checker.atelier.proof.meaning import HYPOTHESIS, SUBGOAL, TEXT, Meaning
from bmeta.notation.building import nodes_in
from bmeta.notation.errors import TypingError
from bmeta.notation.inference import readings
from bmeta.notation.syntax import free_in, with_scopes


def _stands_at_two_types(meaning: Meaning, x: str) -> bool:
    written = [*meaning.formulas(HYPOTHESIS, SUBGOAL), meaning.consequent]
    formulas = [*written, *meaning.formulas(TEXT)]
    binders = [node for node in nodes_in(formulas) if x in node.bound]
    if not binders or any(b.op != "subst" and x not in free_in(b.args) for b in binders):
        return False
    if meaning.not_in_hypotheses([x]) and x not in free_in(meaning.formulas(SUBGOAL)):
        return False
    fixed = {*meaning.variables, *meaning.literals}
    jokers = [j for j in free_jokers(*formulas) if j not in fixed]
    mentions = [(j, x) for j in jokers if not meaning.is_not_free(x, j)]
    functions = [mentioning(formula, mentions) for formula in formulas]
    try:
        loose = next(readings(functions, link_metavariables=False))
    except TypingError:
        return False
    types = defaultdict(set)
    for number, formula in enumerate(loose.formulas):
        for node, scope in with_scopes(formula):
            if node.op == "meta" and (number < len(written) or x in scope):
                types[node.text].add(node.args[0].type)
    return any(len(found) > 1 for found in types.values())


def may_be_polymorphic(meaning: Meaning) -> bool:
    """Tells whether the rule itself types each binder of some variable, and not all alike."""
    return any(_stands_at_two_types(meaning, x) for x in meaning.variables)
