"""Z3 on the propositional skeleton: whatever is not a connective is an atom."""

from bmeta import kernel as k
from bmeta.notation.scope import Scope, terms_of
from bmeta.notation.syntax import Node
from bmeta.oracles.smt.solver import satisfiable
from bmeta.oracles.smt.translation import CONNECTIVES


def _skeleton(node: Node, atoms: dict[Node, str]) -> str:
    if node.op in CONNECTIVES:
        return f"({CONNECTIVES[node.op]} {' '.join([_skeleton(arg, atoms) for arg in node.args])})"
    return atoms.setdefault(node, f"p{len(atoms)}")


def propositionally_valid(sequent: k.Sequent | k.Theorem) -> bool:
    # Binders are named by depth, so atoms are equal trees exactly when they are equal terms.
    atoms: dict[Node, str] = {}
    *hypotheses, conclusion = [_skeleton(node, atoms) for node in Scope().named(terms_of(sequent))]
    script = [f"(declare-const {atom} Bool)" for atom in atoms.values()]
    script += [f"(assert {formula})" for formula in [*hypotheses, f"(not {conclusion})"]]
    return not satisfiable("".join(script))
