"""Which scopes each rule is judged in: those of its project, or the one that the user gives."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from bmeta.atelier import scripts
from bmeta.atelier import theories as atelier
from bmeta.atelier.jokers import stem_of
from bmeta.atelier.project.component import Component, is_component, read_component
from bmeta.atelier.project.files import SUFFIXES, Files
from bmeta.atelier.project.gaps import Gap
from bmeta.atelier.project.passages import Local
from bmeta.atelier.project.proof_names import (
    Constants,
    constants_of,
    introduced_in,
    stems,
    with_those_brought_in,
)
from bmeta.atelier.project.resolver import Resolution
from bmeta.atelier.project.settings import Settings
from bmeta.atelier.project.visibility import Instances, Use
from bmeta.atelier.rules import long_names
from bmeta.checker.atelier.constants.facts import Scope
from bmeta.checker.atelier.constants.knowledge import Knowledge
from bmeta.checker.atelier.constants.project import scope_of
from bmeta.checker.atelier.constants.written import written_scope
from bmeta.checker.atelier.context import Context
from bmeta.notation.errors import NotationError, line_and_column
from bmeta.notation.source import Rule, Source, Unreadable, with_plain_line_ends
from bmeta.oracles.evaluation.meanings.numbers import MAXINT, MININT


class ContextError(ValueError):
    """The context cannot be read, is contradictory, or is ill defined."""


class Integers(NamedTuple):
    """The bounds of B's implementable integers, for one rule file."""

    maxint: int = MAXINT
    minint: int = MININT
    file: str = ""  # of the project, if it sets one of them
    fault: Gap | None = None


class Scopes:
    """Finds the scopes of rules. `maxint` and `minint`, if given, win over any project's."""

    def __init__(
        self, files: Files, reads_projects: bool, maxint: int | None, minint: int | None
    ) -> None:
        self.files, self._reads_projects = files, reads_projects
        self._chosen = {"MAXINT": maxint, "MININT": minint}
        self._instances = Instances(files)
        self._given: Scope | None = None
        self._given_settings = Settings()
        self._unreadable: dict[Path, str] = {}
        self.resolution, self.scope = cache(self._resolution_of), cache(self._scope_of)
        self._knowledge, self._served_by = cache(self._knowledge_of), cache(self._components_of)
        self._text, self._scripts = cache(self._text_of), cache(self._scripts_of)
        self._uses, self._introduced = cache(self._uses_around), cache(self._introduced_in)
        self._constants = cache(self._constants_in)
        self._names_in_proofs = cache(self._names_in_proofs_of)
        self.integers = cache(self._integers_of)

    def give(self, text: str, path: Path) -> Knowledge:
        """Takes a component, or predicates, for every rule. Raises `ContextError`."""
        text = with_plain_line_ends(text)
        if is_component(text) or path.suffix.lower() in SUFFIXES:
            self._given = self.scope(read_component(path, self.files.definition_file, text))
            self._given_settings = self.files.settings_around(path)
        else:
            try:
                self._given = written_scope(text, str(path))
            except NotationError as error:
                place = "line {}, column {}".format(*line_and_column(text, error.at))
                raise ContextError(f"{place}: {error.cause}") from None
        return self._knowledge(self._given, self._integers_of(str(path)))

    def _integers_of(self, file: str) -> Integers:
        own = self.files.settings_around(Path(file)) if self._reads_projects else Settings()
        settings = own if own.file else self._given_settings
        bounds, integers = {"MAXINT": MAXINT, "MININT": MININT}, Integers()
        for name, chosen in self._chosen.items():
            if chosen is not None:
                bounds[name] = chosen
            elif isinstance(recorded := settings.bounds.get(name), Gap):
                integers = integers._replace(fault=recorded)
            elif recorded is not None:
                bounds[name], integers = recorded, integers._replace(file=settings.file)
        return integers._replace(maxint=bounds["MAXINT"], minint=bounds["MININT"])

    def _resolution_of(self, component: Component) -> Resolution:
        return Resolution(self._instances.of(Use(component)))

    def _scope_of(self, component: Component) -> Scope:
        return scope_of(self.resolution(component))

    def _knowledge_of(self, scope: Scope | None, integers: Integers) -> Knowledge:
        return Knowledge(scope or Scope(), Context((), integers.maxint, integers.minint))

    def _components_of(self, file: str) -> list[Component]:
        if atelier.is_patch_prover(file):
            return self.files.all_around(Path(file))
        return self.files.served_by(Path(file))

    def lacks_its_component(self, file: str) -> bool:
        is_sought = self._reads_projects and not self._given and not atelier.is_patch_prover(file)
        return is_sought and not self._served_by(file)

    def _text_of(self, path: Path) -> str:
        try:
            return self.files.text(path)
        except Unreadable as cause:
            self._unreadable[path] = f"the scripts that may apply it are not known: {path}: {cause}"
            return ""

    def _scripts_of(self, file: str) -> list[Path]:
        """Returns the files that can take part in a proof with this one, which is among them."""
        if not self._reads_projects:
            return []
        return list(dict.fromkeys([Path(file), *self.files.scripts_around(Path(file))]))

    def _uses_around(self, file: str) -> scripts.Uses:
        return scripts.uses_in(*map(self._text, self._scripts(file)))

    def _introduced_in(self, path: Path) -> dict[str, Local]:
        return {stem_of(local.name): local for local in introduced_in(self._text(path))}

    def meaning_in_a_proof(self, rule: Rule, constants: frozenset[str]) -> str:
        """Says what else one of its constants may be, once another rule or a command has run."""
        for path in self._scripts(rule.file) if constants else ():
            introduced = self._introduced(path)
            if shared := stems(constants).intersection(introduced):
                for name in sorted(shared & constants_of(rule).free):
                    place = "{}:{}".format(*line_and_column(self._text(path), introduced[name].at))
                    return f"{name} may also be {introduced[name].role} ({path}:{place})"
        return ""

    def in_its_project(self, rule: Rule) -> Rule:
        """Adds the directions in which the scripts of other files apply the rule."""
        if rule.language != atelier.LANGUAGE or rule.fault:
            return rule
        if fault := self.integers(rule.file).fault:
            return replace(rule, fault=f"the bounds of its integers are not known: {fault}")
        directions = scripts.directions_of(rule.name, self._uses(rule.file))
        for path in (path for path in self._unreadable if path in self._scripts(rule.file)):
            return replace(rule, fault=self._unreadable[path])
        return replace(rule, directions=tuple(sorted(directions.union(rule.directions))))

    def _constants_in(self, patch_prover: str) -> list[Constants]:
        """Returns the constants of each rule, and then of the scripts, which always apply."""
        source = Source(patch_prover, self._text(Path(patch_prover)))
        rules, scripts_alone = list(atelier.rules_in(source)), source.text
        for rule in rules:
            scripts_alone = scripts_alone.replace(rule.text, "", 1)
        of_rules = (constants_of(self.in_its_project(rule)) for rule in rules)
        return [*of_rules, Constants(stems(long_names(scripts_alone)))]

    def _names_in_proofs_of(self, component: Component, patch_prover: str) -> set[str]:
        resolution = self.resolution(component)
        own_files = self.files.scripts_around(component.path.with_suffix(".pmm"))
        texts = (self._text(path) for path in own_files if not atelier.is_patch_prover(path))
        written = stems(name for text in texts for name in long_names(text))
        names = {*resolution.meanings, *resolution.around.root.visible, *written}
        return with_those_brought_in(names, self._constants(patch_prover))

    def _where_it_can_apply(self, rule: Rule) -> Iterator[Component]:
        """Finds the components for a rule of PatchProver. One with no constant needs none."""
        free, required = constants_of(rule)
        for component in self._served_by(rule.file) if free else ():
            is_opaque = self.resolution(component).hiding_gap
            if is_opaque or required <= self._names_in_proofs(component, rule.file):
                yield component

    def of(self, rule: Rule, names: frozenset[str]) -> list[Knowledge]:
        """Returns the scopes of a rule. `names` are all in it that may be a project's."""
        scopes: Sequence[Scope | None] = []
        if rule.language == atelier.LANGUAGE and not rule.fault:
            if self._given or not self._reads_projects:
                scopes = [self._given]
            elif not atelier.is_patch_prover(rule.file):
                scopes = [*map(self.scope, self._served_by(rule.file))]
            elif names:
                scopes = [*map(self.scope, self._where_it_can_apply(rule))]
        return [self._knowledge(scope, self.integers(rule.file)) for scope in scopes or [None]]
