"""Which topics a fault meets first. That depends on its module alone, and only saves time."""

from collections.abc import Sequence

from bmeta.harness.mutants.fault import Fault
from bmeta.harness.property import Property

_OPERATIONS = "lifting binding instantiation substitution freeness depth"
_RULES = "conditions neighbours decidable rules sizes encodings"
_OF_SET_THEORY = (
    "notation.constructs", "notation.unfolding", "notation.folding", "notation.scope:Scope._unf",
    "prover.membership",
)  # fmt: skip
# The first prefix that fits counts.
_NEAREST_TOPICS = {
    "kernel.operations": f"agreement {_OPERATIONS} {_RULES} saved_proofs",
    "kernel.terms": f"decidable agreement {_RULES} notation saved_proofs",
    "kernel": f"{_RULES} saved_proofs {_OPERATIONS} agreement",
    **dict.fromkeys(_OF_SET_THEORY, "set_theory"),
    "prover": "automation congruence tactics library",
    "notation.syntax": "scopes syntax unfolding nested operators",
    "notation": "syntax scopes notation saved_proofs nested operators semantics applications",
    "oracles.smt.lemmas": "lemmas translation",
    "oracles.smt.skeleton": "semantics automation",
    "oracles.smt": "scopes translation operators lemmas semantics",
    "oracles.definitions": "operators nested lemmas translation",
    "oracles.substitution": "scopes nested agreement translation",
    "oracles.definedness": "scopes nested operators translation",
    "oracles.evaluation.turning_points": "operators nested large_sets",
    "oracles.evaluation.semantics": "semantics controls",
    "oracles": "large_sets nested operators semantics controls lemmas translation",
    "decide.schemas": "wrong_rules encodings",
    "decide.unfolding": "unfolding",
    "decide.provers.tactics": "principles",
    "decide.relevance": "principles",
    "decide.refuters.infinite": "infinite_counterexamples",
    "decide.abduction.search": "repairs",
    "checker.repairing": "repairs",
    "decide.skolemisation": "unfolding",
    "checker.atelier.constants": "contexts visibility",
    "atelier.project": "visibility contexts",
    "decide": "translation encodings applications guards",
    "atelier": "rule_syntax meanings wrong_rules applications guards",
    "": "meanings wrong_rules applications guards",
}


def nearest_topics(fault: Fault) -> list[str]:
    prefix = next(prefix for prefix in _NEAREST_TOPICS if fault.where.startswith(prefix))
    return _NEAREST_TOPICS[prefix].split()


def nearest_first(properties: Sequence[Property], fault: Fault) -> list[Property]:
    rank = {topic: place for place, topic in enumerate(nearest_topics(fault))}
    return sorted(properties, key=lambda prop: rank.get(prop.topic, len(rank)))
