"""What Atelier B records in `bdp/`: syntax trees, proof obligations and proof states.

Each reader raises `DamagedRecord` and nothing else. A formula is an untyped `Node`, or an
`UnsupportedFormula` if bmeta has no meaning for it.
"""

from bmeta.atelier.records.files import DamagedRecord
from bmeta.atelier.records.formulas import Formula, UnsupportedFormula
from bmeta.atelier.records.obligations import (
    Goal,
    Group,
    Obligation,
    ProofObligations,
    read_obligations,
)
from bmeta.atelier.records.proof_states import ProofState, ProofStates, read_proof_states
from bmeta.atelier.records.syntax_tree import Link, SyntaxTree, read_syntax_tree

__all__ = [
    "DamagedRecord",
    "Formula",
    "Goal",
    "Group",
    "Link",
    "Obligation",
    "ProofObligations",
    "ProofState",
    "ProofStates",
    "SyntaxTree",
    "UnsupportedFormula",
    "read_obligations",
    "read_proof_states",
    "read_syntax_tree",
]
