"""The theorem library. Importing a module registers its results."""

from types import MappingProxyType
from typing import Any

from bmeta import kernel as k
from bmeta.prover.library import predicate, propositional, set_theory, table_1  # noqa: F401
from bmeta.prover.library.statement import RESULTS

THEOREMS = MappingProxyType(RESULTS)


def derive(name: str, /, *premises: k.Theorem, **values: Any) -> k.Theorem:
    """Derives a library result from its premises and a value for each metavariable."""
    if name not in RESULTS:
        raise k.RuleError(name, "the library has no such result")
    return RESULTS[name].derive(*premises, **values)
