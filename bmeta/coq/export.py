"""A derivation as a Coq file that stands alone: the logic, the checker, the steps, the claim.

Nothing here is trusted, nor checks anything: a wrong export is one that Coq rejects, or one whose
stated claim is not the sequent meant. `Reader.v` describes how the rows are written.
"""

import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal
from importlib.resources import files
from typing import Any

from bmeta import kernel as k
from bmeta.notation.scope import Scope, terms_of
from bmeta.notation.storage import CONSTRUCTORS, MAX_TERM_NODES, TableWriter, tree_size

# In the order in which they build on each other. The rest of the logic is not needed to check.
PRELUDE = (
    "Terms", "Binding", "Logic", "Equality", "Conditions", "Rules", "Tables", "Sharing", "Checker",
    "Reader",
)  # fmt: skip
_CONSTRUCTOR_CODES = {name: code for code, name in enumerate(CONSTRUCTORS, 1)}
_RULE_CODES = {name: code for code, name in enumerate(k.RULES, 1)}
# The checker finds these rules' conclusions among the terms that it is given already.
_NO_NEW_TERM = {"hypothesis", "weaken", "implies_elim", "and_left", "and_right", "not_elim"}
_PROPOSITIONAL = {*_NO_NEW_TERM, "implies_intro", "and_intro", "not_intro"}

# Coq recurses on what it parses, so no numeral, list or term is let grow long.
_LINE_DIGITS = 90
_PAGE_LINES = 100
_MAX_INLINE = 2_000  # characters of a part of the claim
_MAX_REPEATED = 200  # characters of a part that the claim has more than once
_MAX_SHOWN_NODES = 20_000


class ExportError(ValueError):
    """Coq could not check this derivation in any reasonable time."""


def source(module: str) -> str:
    return files("bmeta.coq").joinpath(f"{module}.v").read_text(encoding="utf-8")


def prelude() -> str:
    return "\n".join(re.sub(r"(?m)^From BLogic .*\n+", "", source(module)) for module in PRELUDE)


def comment(text: str) -> str:
    """Writes a comment. Coq reads comments and strings within one, so the text may open neither.

    >>> print(comment('S(*) = "a"'))
    (* S( * ) = 'a' *)
    """
    text = text.replace("(*", "( *").replace("*)", "* )").replace('"', "'")
    text = re.sub(r"[^ -~\n]", "?", text)
    lines = [
        wrapped
        for line in text.split("\n")
        for wrapped in textwrap.wrap(line, 94, break_long_words=False, break_on_hyphens=False)
        or [""]
    ]
    return "(* " + textwrap.indent("\n".join(lines), "   ").lstrip() + " *)"


def _decimal(number: int) -> str:
    return str(Decimal(number))  # `str` of an `int` has a limit on its length


class _Rows:
    """Builds the three tables. Coq numbers their rows from 1, and context 1 is the empty one."""

    def __init__(self, steps: list[k.Theorem]) -> None:
        self._writer = TableWriter()
        self._step_numbers = {step: number for number, step in enumerate(steps)}
        self._context_numbers: dict[tuple[k.Predicate, ...], int] = {}
        self._extensions: dict[tuple[int, int], int] = {}
        self.steps = [self._step(step) for step in steps]
        self.contexts = [list(row) for row in self._extensions]
        self.terms = [self._term_row(*row) for row in enumerate(self._writer.tables["terms"])]

    @staticmethod
    def _term_row(number: int, row: list[Any]) -> list[int]:
        constructor, *fields = row
        if constructor in ("PredVar", "BigElement"):
            fields = list(fields[0].encode())
        elif constructor != "Var":
            fields = [number - part for part in fields]
        return [_CONSTRUCTOR_CODES[constructor], *fields]

    def _term(self, term: k.Term) -> int:
        return self._writer.term(term) + 1

    def _context(self, g: tuple[k.Predicate, ...]) -> int:
        if g not in self._context_numbers:
            number = 1
            for p in g:
                row = number, self._term(p)
                number = self._extensions.setdefault(row, len(self._extensions) + 2)
            self._context_numbers[g] = number
        return self._context_numbers[g]

    def _step(self, step: k.Theorem) -> list[int]:
        row, names = [_RULE_CODES[step.rule]], []
        for argument in step.arguments:
            if isinstance(argument, k.Theorem):
                row.append(self._step_numbers[step] - self._step_numbers[argument])
            elif isinstance(argument, k.Term):
                row.append(self._term(argument))
            elif isinstance(argument, tuple):
                row.append(self._context(argument))
            elif isinstance(argument, str):
                names.append(argument)
            else:
                row.append(argument)
        if step.rule not in _NO_NEW_TERM:
            row.append(self._term(step.conclusion))
        return [*row, len(names[0]), *"".join(names).encode()] if names else row


def _table(name: str, rows: Iterable[list[int]]) -> Iterator[str]:
    digits = "".join(["a".join(map(_decimal, row)) + "b" for row in rows])
    lines = [f"0x{digits[at : at + _LINE_DIGITS]}" for at in range(0, len(digits), _LINE_DIGITS)]
    pages: list[str] = []
    for at in range(0, len(lines), _PAGE_LINES):
        pages.append(f"{name}_{len(pages) + 1}")
        page = ";\n  ".join(lines[at : at + _PAGE_LINES])
        yield f"Definition {pages[-1]} : list line := [\n  {page}]%line."
    yield _filled(f"Definition {name} : list (list line) := [{'; '.join(pages)}].")


def _filled(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, 100, initial_indent=indent, subsequent_indent=indent + "  ", break_long_words=False
    )


def _statement(theorem: k.Theorem) -> Iterator[str]:
    """Writes the claim in constructors. Only a long part gets a name, defined just above."""
    writer = TableWriter()
    roots = [writer.term(term) for term in terms_of(theorem)]
    rows = writer.tables["terms"]
    leaves = ("Var", "PredVar", "BigElement")
    uses = Counter([*roots, *(part for row in rows if row[0] not in leaves for part in row[1:])])
    texts: list[str] = []
    for number, (constructor, *fields) in enumerate(rows):
        if constructor == "Var":
            fields = [_decimal(fields[0])]
        elif constructor in leaves:
            fields = [f'"{fields[0]}"']  # the kernel's names are letters, digits and underscores
        else:
            fields = [texts[part] for part in fields]
        text = " ".join([constructor, *fields])
        if len(text) > (_MAX_REPEATED if uses[number] > 1 else _MAX_INLINE):
            yield _filled(f"Definition part_{number} := {text}.")
            texts.append(f"part_{number}")
        else:
            texts.append(f"({text})" if fields else text)
    *hypotheses, conclusion = [texts[root] for root in roots]
    lists = [
        f"[{'; '.join(hypotheses[at : at + _PAGE_LINES])}]"
        for at in range(0, len(hypotheses) or 1, _PAGE_LINES)
    ]
    yield "Theorem claim : derivable"
    yield _filled(lists[0] if len(lists) == 1 else f"({' ++ '.join(lists)})", "  ")
    yield _filled(f"{conclusion}.", "  ")


def _in_b(theorem: k.Theorem, scope: Scope) -> str:
    sizes: dict[k.Term, int] = {}
    too_large = "The claim is too large to print in B."
    if sum(tree_size(term, sizes) for term in terms_of(theorem)) > _MAX_SHOWN_NODES:
        return too_large
    scope = Scope(scope.names)  # printing names the variables that have no name yet
    try:
        text = scope.show(theorem)
        free = {name for node in scope.named(terms_of(theorem)) for name in node.free}
        names = [f"{name} is Var {i}" for i, name in sorted(scope.names.items()) if name in free]
    except (RecursionError, ValueError):
        return too_large
    legend = f"\n\nOutside all binders, {', '.join(names)}. Each binder adds one." if names else ""
    return f"The claim, in B:\n\n{text}{legend}"


def _refuse_huge_trees(steps: list[k.Theorem]) -> None:
    """Raises `ExportError` if a term that Coq walks through as a tree is too large."""
    walked = list(terms_of(steps[-1]))
    for step in steps:
        if step.rule not in _PROPOSITIONAL:
            walked += [step.conclusion, *(premise.conclusion for premise in step.premises)]
            walked += step.hypotheses if step.rule == "forall_intro" else ()
    sizes: dict[k.Term, int] = {}
    if any(tree_size(term, sizes) > MAX_TERM_NODES for term in walked):
        raise ExportError(f"Coq would walk through a term of more than {MAX_TERM_NODES:,} nodes")


def proof_text(theorem: k.Theorem, scope: Scope) -> str:
    """Writes what follows the prelude: the derivation, and then the theorem `claim`."""
    steps = k.steps(theorem)
    _refuse_huge_trees(steps)
    rows = _Rows(steps)
    lines = [
        comment(f"The derivation: {len(steps):,} steps, on {len(rows.terms):,} terms."),
        *_table("the_terms", rows.terms),
        *_table("the_contexts", rows.contexts),
        *_table("the_steps", rows.steps),
        "",
        comment(_in_b(theorem, scope)),
        *_statement(theorem),
        "Proof.",
        "  apply (check_sound (read the_terms the_contexts the_steps)).",
        "  vm_cast_no_check (eq_refl (Some true)).  (* Qed runs the checker, once *)",
        "Qed.",
    ]
    return "\n".join(lines) + "\n"


def coq_file(theorem: k.Theorem, scope: Scope) -> str:
    """Writes a file that `coqc` accepts only if the sequent is derivable. Raises `ExportError`."""
    heading = comment(
        "A derivation in the logic of the B method, written by bmeta. Check it with coqc.\n"
        "To know what is then proved, read from here to the end of `derivable`, and the theorem "
        "`claim` at the end of the file. Coq checks all that lies between."
    )
    return f"{heading}\n\n{prelude()}\n{proof_text(theorem, scope)}\nPrint Assumptions claim.\n"
