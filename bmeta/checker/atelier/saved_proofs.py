"""Which saved proofs name which rules. A tactic can also apply a rule that no script names."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from bmeta.atelier import theories
from bmeta.atelier.project.files import Files
from bmeta.atelier.records import DamagedRecord, read_obligations, read_proof_states
from bmeta.atelier.scripts import applied_in
from bmeta.checker.verdicts import WARNING, Notice
from bmeta.notation.errors import line_and_column
from bmeta.notation.source import Rule, Source, Unreadable

_THEORY = re.compile(r"\bTHEORY\s+(\w+)")
# Atelier B's own theories, which we cannot list, are named like SimplifyX, InSetXY, b1 and DED.
_MAY_BE_BUILT_IN = re.compile(r"\w+XY?|[a-z][0-9]|[A-Z]{2,4}")


class _Naming(NamedTuple):
    name: str  # of a rule, or of a theory
    line: int
    column: int


def _is_named(rule: str, name: str) -> bool:
    return name in (rule, rule.rpartition(".")[0])


class SavedProofs:
    def __init__(self, files: Files) -> None:
        self._files = files
        self._text, self._rules = cache(self._text_of), cache(self._rules_of)
        self._namings, self._goals = cache(self._namings_in), cache(self._goals_by_line)
        self._reported: set[Path] = set()

    def _text_of(self, path: Path) -> str:
        with suppress(Unreadable):  # the rules that depend on it say so
            return self._files.text(path)
        return ""

    def _rules_of(self, path: Path) -> list[Rule]:
        return list(theories.rules_in(Source(str(path), self._text(path))))

    def _namings_in(self, path: Path) -> list[_Naming]:
        text = self._text(path)
        return [_Naming(name, *line_and_column(text, at)) for name, at in applied_in(text)]

    def _goals_by_line(self, path: Path) -> list[tuple[int, str]]:
        """Returns the line of each script of a `.pmi`, and its goal, if its `.pog` matches it."""
        with suppress(DamagedRecord):
            record = read_obligations(path.with_suffix(".pog"))
            if states := read_proof_states(path).of(record):
                named = zip(states, record.names(path.stem), strict=True)
                return sorted((state.line, f"{name}, {state.state}") for state, name in named)
        return []

    def _rule_files_for(self, script_file: Path) -> list[Path]:
        around = self._files.scripts_around(script_file.with_suffix(".pmm"))
        if theories.is_patch_prover(script_file):
            around = self._files.scripts_around(script_file)
        return [path for path in around if path.suffix.lower() != ".pmi"]

    def proofs_that_name(self, rule: Rule) -> list[str]:
        """Returns the place of each script that names the rule or its theory, with its goal."""
        found: dict[str, None] = {}
        for path in self._files.scripts_around(Path(rule.file)):
            for line in (n.line for n in self._namings(path) if _is_named(rule.name, n.name)):
                goals = self._goals(path) if path.suffix.lower() == ".pmi" else []
                start, goal = max((g for g in goals if g[0] <= line), default=(line, ""))
                found[f"{path}:{start}: {goal}" if goal else f"{path}:{start}"] = None
        return list(found)

    def rules_applied_by(self, script: str, script_file: Path) -> list[str]:
        """Returns the user's rules that the script names, alone or by their theory."""
        names = [name for name, _ in applied_in(script)]
        return [
            f"{rule.name} ({rule.file}:{rule.line})"
            for path in (self._rule_files_for(script_file) if names else ())
            for rule in self._rules(path)
            if any(_is_named(rule.name, name) for name in names)
        ]

    def _missing_in(self, path: Path) -> Iterator[Notice]:
        files = self._rule_files_for(path) if self._namings(path) else []
        known = {name for file in files for name in _THEORY.findall(self._text(file))}
        rules = {rule.name for file in files for rule in self._rules(file)}
        for name, line, column in {naming.name: naming for naming in self._namings(path)}.values():
            theory = name.partition(".")[0]
            if theory in known and name != theory and name not in rules:
                cause = f"a script applies {name}, but the theory {theory} has no such rule"
            elif theory not in known and not _MAY_BE_BUILT_IN.fullmatch(theory):
                cause = f"a script applies {name}, but no rule file of its component has {theory}"
            else:
                continue
            yield Notice(WARNING, str(path), line, column, cause)

    def missing_rules(self, rule_file: str) -> Iterator[Notice]:
        """Reports, once for each file, the scripts around this one that name no existing rule."""
        for path in self._files.scripts_around(Path(rule_file)):
            if path not in self._reported:
                self._reported.add(path)
                yield from self._missing_in(path)
