"""The structural rules, and the classical results of the propositional calculus."""

from bmeta.prover.deduction import assume, cases, cut, detach
from bmeta.prover.library.statement import state
from bmeta.prover.search.clauses import follows

state("identity", "G, P |- P", lambda m: assume(m.P))
state("cut", "G |- P; G, P |- Q ---- G |- Q", lambda m, lemma, th: cut(lemma, th))
state("modus_ponens", "G |- P => Q; G |- P ---- G |- Q", lambda m, a, b: detach(a, b))
state("by_cases", "G, P |- Q; G, not(P) |- Q ---- G |- Q", lambda m, a, b: cases(m.P, a, b))

_TAUTOLOGIES = {
    "or_intro_left": "G |- P ---- G |- P or Q",
    "or_intro_right": "G |- Q ---- G |- P or Q",
    "or_elim": "G |- P or Q; G |- P => R; G |- Q => R ---- G |- R",
    "iff_intro": "G |- P => Q; G |- Q => P ---- G |- P <=> Q",
    "contradiction": "G |- P; G |- not(P) ---- G |- Q",
    "and_commutes": "G |- (P & Q) <=> (Q & P)",
    "or_commutes": "G |- (P or Q) <=> (Q or P)",
    "iff_commutes": "G |- (P <=> Q) <=> (Q <=> P)",
    "and_associates": "G |- ((P & Q) & R) <=> (P & (Q & R))",
    "or_associates": "G |- ((P or Q) or R) <=> (P or (Q or R))",
    "iff_associates": "G |- ((P <=> Q) <=> R) <=> (P <=> (Q <=> R))",
    "and_distributes": "G |- (R & (P or Q)) <=> ((R & P) or (R & Q))",
    "or_distributes": "G |- (R or (P & Q)) <=> ((R or P) & (R or Q))",
    "implies_distributes": "G |- (R => P & Q) <=> ((R => P) & (R => Q))",
    "excluded_middle": "G |- P or not(P)",
    "and_idempotent": "G |- (P & P) <=> P",
    "or_idempotent": "G |- (P or P) <=> P",
    "and_absorbs": "G |- ((P or Q) & P) <=> P",
    "or_absorbs": "G |- ((P & Q) or P) <=> P",
    "de_morgan_and": "G |- not(P & Q) <=> (not(P) or not(Q))",
    "de_morgan_or": "G |- not(P or Q) <=> (not(P) & not(Q))",
    "de_morgan_implies": "G |- not(P => Q) <=> (P & not(Q))",
    "contraposition": "G |- (P => Q) <=> (not(Q) => not(P))",
    "contraposition_left": "G |- (not(P) => Q) <=> (not(Q) => P)",
    "contraposition_right": "G |- (P => not(Q)) <=> (Q => not(P))",
    "double_negation": "G |- P <=> not(not(P))",
    "implies_transitive": "G |- (P => Q) & (Q => R) => (P => R)",
    "iff_transitive": "G |- (P <=> Q) & (Q <=> R) => (P <=> R)",
    "and_monotone": "G |- (P => Q) => (P & R => Q & R)",
    "or_monotone": "G |- (P => Q) => (P or R => Q or R)",
    "consequent_monotone": "G |- (P => Q) => ((R => P) => (R => Q))",
    "antecedent_antitone": "G |- (P => Q) => ((Q => R) => (P => R))",
    "not_antitone": "G |- (P => Q) => (not(Q) => not(P))",
    "and_equivalence": "G |- (P <=> Q) => ((P & R) <=> (Q & R))",
    "or_equivalence": "G |- (P <=> Q) => ((P or R) <=> (Q or R))",
    "consequent_equivalence": "G |- (P <=> Q) => ((R => P) <=> (R => Q))",
    "antecedent_equivalence": "G |- (P <=> Q) => ((P => R) <=> (Q => R))",
    "not_equivalence": "G |- (P <=> Q) => (not(P) <=> not(Q))",
    "cases": "G |- (P or Q => R) <=> ((P => R) & (Q => R))",
    "currying": "G |- (P & Q => R) <=> (P => (Q => R))",
}


for _name, _text in _TAUTOLOGIES.items():
    state(_name, _text, lambda m, *premises: follows(m.claim, *premises))
