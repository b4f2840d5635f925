"""Puts one lemma to an embedding, in its own terms, and judges the answer.

A case is the JSON text of a request's arguments. So it is saved as the embedding received it, and
is shrunk by the shape of its terms.
"""

import json
import re
import time
from contextlib import suppress
from functools import partial
from random import Random
from typing import Any

from bmeta.harness.embeddings import simplifiers
from bmeta.harness.embeddings.arguments import Arguments
from bmeta.harness.embeddings.b_formulas import SIGNATURE, ClashingFormulas
from bmeta.harness.embeddings.binder_lemmas import TERM, VARIABLE, AnyBut, Lemma, Unfit
from bmeta.harness.embeddings.client import Breakdown, Client, Crash, Refusal, Unsupported
from bmeta.harness.embeddings.conventions import TEXT, Conventions
from bmeta.harness.embeddings.dialects import IllTyped, dialect_of
from bmeta.harness.embeddings.named_terms import NamedTerms
from bmeta.harness.embeddings.protocol import Malformed
from bmeta.harness.embeddings.shrinking import (
    names_in,
    shrunk,
    size_of,
    terms_in,
    with_a_name_changed,
)
from bmeta.harness.execution import SHRINK_SECONDS, Discrepancy
from bmeta.notation.syntax import Node
from bmeta.oracles.binding import nameless
from bmeta.oracles.evaluation.values import Unknown
from bmeta.report.results import Shown

_MOST_FOLLOW_UPS = 4
JUDGES = {
    "rewrite": (
        simplifiers.rewriting_fault,
        "keeps_the_meaning",
        "The result is defined wherever the term is, and has its value there",
    ),
    "well_definedness": (
        simplifiers.definedness_fault,
        "is_enough",
        "The condition is defined, and the term is defined wherever it holds",
    ),
}


def _binds_a_name_twice(value: Any) -> bool:
    binders = (part.bound for term in terms_in(value) for part in term.walk())
    return any(len(set(bound)) < len(bound) for bound in binders)


def _names_like(name: str, random: Random) -> list[str]:
    """Returns a few names in a row of the series that the name seems to come from."""
    length = random.choice((1, 1, 2, 3))
    if not (parts := re.fullmatch(r"(.*?)([0-9]{1,9})([^0-9]*)", name)):
        return [name + name[-1] * n for n in range(length)]
    own = int(parts[2])
    first = random.choice((own, own, own + 1, 9 if length > 1 else 0, 9, 99))
    return [f"{parts[1]}{first + n}{parts[3]}" for n in range(length)]


class Examiner:
    def __init__(self, client: Client, conventions: Conventions, lemma: Lemma) -> None:
        self._client, self._conventions, self._lemma = client, conventions, lemma
        self._dialect = dialect_of(conventions)
        self._codec = Arguments(self._dialect)
        self._invented: list[str] = []  # the names in the last answer that were not in its request

    def drawn(self, data: bytes) -> str:
        make = ClashingFormulas if self._conventions.variables == TEXT else NamedTerms
        return self.written(self._lemma.draw(make(Random(data), self._conventions)))

    def written(self, arguments: list[Any]) -> str:
        """Returns the arguments as JSON, or no arguments if the conventions cannot write them."""
        with suppress(Malformed):
            return json.dumps(self._codec.write_all(self._lemma.takes, arguments))
        return "[]"

    def _read(self, written: str) -> list[Any]:
        return self._codec.read_all(self._lemma.takes, json.loads(written))

    def _types(self, arguments: list[Any]) -> dict[str, str]:
        """Raises `Unfit` or `IllTyped` unless the embedding may be sent these arguments."""
        lemma = self._lemma
        terms = self._codec.terms_among(lemma.takes, arguments)
        if any(part.op in self._conventions.lacking for term in terms for part in term.walk()):
            raise Unfit
        if _binds_a_name_twice(arguments):
            raise Unfit
        known = SIGNATURE if lemma.operation in JUDGES else {}
        if known and not terms[0].free <= known.keys():
            raise Unfit
        types = self._dialect.types_in([*terms, *lemma.typed_with(*arguments)], known)
        names = names_in(arguments) if self._conventions.typed else []
        return {name: str(types[name]) for name in names if name in types}

    def _fault(self, arguments: list[Any], expected: Any, answer: Any) -> tuple[str, list[Shown]]:
        operation, gives = self._lemma.operation, self._lemma.gives
        if operation in JUDGES:
            self._client.counts["changed"][operation] += answer not in (arguments[0], Node("btrue"))
            return JUDGES[operation][0](arguments[0], answer) or ("", [])
        if isinstance(expected, AnyBut):
            return "its answer is not fresh" if answer.text in expected.names else "", []
        if _binds_a_name_twice(answer):
            message = "a binder of its answer lists one name twice"
        elif nameless(answer) == nameless(expected) if gives == TERM else answer == expected:
            return "", []
        else:
            message = "its answer is wrong"
        written = self._codec.write(gives, expected)
        return message, [Shown("expected", self._codec.shown(gives, written))]

    def finding(self, written: str) -> Discrepancy | None:
        """Asks once, if the arguments are valid. Raises `Unknown` if no judge can tell."""
        lemma, client, self._invented = self._lemma, self._client, []
        try:
            arguments = self._codec.read_all(lemma.takes, sent := json.loads(written))
            expected = lemma.expected(self._conventions, *arguments)
            types = self._types(arguments)
        except (Malformed, Unfit, IllTyped, ValueError):
            return None
        is_breakdown, rows = False, []
        try:
            answer = client.ask(
                lemma.operation, sent, partial(self._codec.read_answer, lemma.gives), types
            )
        except Breakdown as broken:
            message, is_breakdown = str(broken), True
        else:
            if isinstance(answer, Unsupported):
                return None
            if isinstance(answer, Crash | Refusal):
                message, rows = f"{lemma.operation} failed", [Shown("came back", str(answer))]
            else:
                value, raw = answer
                self._invented = [x for x in names_in(value) if x not in names_in(arguments)]
                fault, details = self._fault(arguments, expected, value)
                if not fault:
                    return None
                message = f"{lemma.operation}: {fault}"
                shown = self._codec.shown(lemma.gives, raw)
                is_unclear = Shown("expected", shown) in details  # as when only a type differs
                rows = [Shown("came back", json.dumps(raw) if is_unclear else shown), *details]
        listed = ", ".join(map(self._codec.shown, lemma.takes, sent))
        rows = [Shown("call", f"{lemma.operation}({listed})"), *rows, *client.last_exchange()]
        return Discrepancy(message, rows, is_breakdown, {"arguments": written}, size_of(arguments))

    def _with_learnt_names(self, written: str) -> Discrepancy | None:
        """Asks again with a name that the embedding has just invented, or is about to invent."""
        can_clash = self._lemma.gives == VARIABLE or not self._conventions.has_indexes
        if not (can_clash and self._invented) or self._lemma.operation in JUDGES:
            return None
        arguments = self._read(written)
        names, invented = names_in(arguments), self._invented
        random = Random(written)
        for _ in range(_MOST_FOLLOW_UPS):
            invented, changed = self._invented or invented, arguments
            learnt = [x for x in _names_like(random.choice(invented), random) if x not in names]
            for old, new in zip(random.sample(names, len(names)), learnt, strict=False):
                changed = with_a_name_changed(changed, old, new)
            if changed != arguments and (found := self.finding(self.written(changed))):
                return found
        return None

    def check(self, arguments: str) -> None:
        if not (first := self.finding(arguments) or self._with_learnt_names(arguments)):
            return

        def fails_alike(smaller: list[Any]) -> Discrepancy | None:
            with suppress(Unknown):
                found = self.finding(self.written(smaller))
                return found if found and found.message == first.message else None
            return None

        seconds = min(SHRINK_SECONDS, self._client.patient_until - time.time() - 1)
        failing = self._read(first.shrunk_case["arguments"])
        raise shrunk(failing, first, fails_alike, seconds)
