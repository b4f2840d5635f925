"""Saves a proof as JSON, and loads it again through the kernel."""

from typing import Any

from bmeta import kernel as k
from bmeta.notation.lexer import tokenize
from bmeta.notation.scope import Scope, subterms, terms_of
from bmeta.notation.storage import (
    RefusedStep,
    StorageError,
    TableReader,
    TableWriter,
    entry,
    read_document,
    write_document,
)

_KIND = "bmeta proof"


def dump_proof(theorem: k.Theorem, scope: Scope | None = None) -> str:
    """Returns the derivation as JSON text, with the scope's names."""
    writer = TableWriter()
    writer.theorem(theorem)
    claim = [writer.context(theorem.hypotheses), writer.term(theorem.conclusion)]
    names = {str(index): name for index, name in (scope or Scope()).names.items()}
    return write_document(_KIND, {"names": names, "claim": claim, **writer.tables})


def _scope(written: Any, theorem: k.Theorem) -> Scope:
    """Reads the saved names, less any that would make the printed sequent say something else."""
    taken = {t.name for t in subterms(terms_of(theorem)) if isinstance(t, k.PredVar)}
    names = {}
    for index, name in written.items() if isinstance(written, dict) else ():
        tokens = [(token.kind, token.text) for token in tokenize(str(name))]
        is_an_index = index.isdecimal() and len(index) < 10
        if is_an_index and tokens == [("NAME", name)] and name not in taken:
            names[int(index)] = name
            taken.add(name)
    return Scope(names)


def load_proof(text: str | bytes) -> tuple[k.Theorem, Scope]:
    """Rebuilds the derivation through the kernel, or raises `StorageError`."""
    document = read_document(text.encode() if isinstance(text, str) else text, _KIND)
    reader, claim = TableReader(document), document.get("claim")
    if not reader.steps or not isinstance(claim, list) or len(claim) != 2:
        raise StorageError("a proof needs a claim and at least one step")
    theorem = reader.steps[-1]
    claimed = entry(reader.contexts, claim[0], "context"), entry(reader.terms, claim[1], "term")
    if theorem.sequent != claimed:
        raise RefusedStep("the last step does not establish the claim")
    return theorem, _scope(document.get("names"), theorem)
