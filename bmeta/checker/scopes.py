"""Which scopes each rule is judged in: those of its project, or the one that the user gives."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from bmeta.atelier import theories as atelier
from bmeta.atelier.project.component import Component, is_component, read_component
from bmeta.atelier.project.files import SUFFIXES, Files
from bmeta.checker.atelier.constants.facts import Scope
from bmeta.checker.atelier.constants.knowledge import Knowledge
from bmeta.checker.atelier.constants.project import Project
from bmeta.checker.atelier.constants.written import written_scope
from bmeta.checker.atelier.context import Context
from bmeta.checker.judging import is_patch_prover
from bmeta.notation.errors import NotationError, line_and_column
from bmeta.notation.source import Rule, with_plain_line_ends


class ContextError(ValueError):
    """The context cannot be read, is contradictory, or is ill defined."""


class Scopes:
    def __init__(self, base: Context, folders: Sequence[Path], reads_projects: bool) -> None:
        self.files, self._reads_projects = Files(folders), reads_projects
        self.nothing = Knowledge(Scope(), base)
        self.given: Knowledge | None = None
        self._project = Project(self.files)
        self._knowledge, self._served_by = cache(self._knowledge_of), cache(self._components_of)

    def give(self, text: str, path: Path) -> Knowledge:
        """A component, or predicates. Raises `ContextError`."""
        text = with_plain_line_ends(text)
        if is_component(text) or path.suffix.lower() in SUFFIXES:
            self.given = self._knowledge(read_component(path, self.files.definition_file, text))
            return self.given
        try:
            self.given = Knowledge(written_scope(text, str(path)), self.nothing.base)
        except NotationError as error:
            place = "line {}, column {}".format(*line_and_column(text, error.at))
            raise ContextError(f"{place}: {error.cause}") from None
        return self.given

    def _knowledge_of(self, component: Component) -> Knowledge:
        return Knowledge(self._project.scope_of(component), self.nothing.base)

    def _components_of(self, file: str) -> list[Component]:
        if is_patch_prover(file):
            return self.files.all_around(Path(file))
        return list(filter(None, [self.files.served_by(Path(file))]))

    def lacks_its_component(self, file: str) -> bool:
        is_sought = self._reads_projects and not self.given and not is_patch_prover(file)
        return is_sought and not self._served_by(file)

    def of(self, rule: Rule, names: frozenset[str]) -> list[Knowledge]:
        if rule.language != atelier.LANGUAGE or rule.fault:
            return [self.nothing]
        if self.given or not self._reads_projects:
            return [self.given or self.nothing]
        if not is_patch_prover(rule.file):
            return [*map(self._knowledge, self._served_by(rule.file))] or [self.nothing]
        return self._that_know(names, self._served_by(rule.file) if names else []) or [self.nothing]

    def _that_know(self, names: frozenset[str], components: list[Component]) -> list[Knowledge]:
        """Those that know the most of the names. What is not read of one may declare any."""

        def known_to(component: Component) -> set[str]:
            knowledge, unread = self._knowledge(component), component.text * bool(component.gaps)
            return {name for name in names if knowledge.knows(name) or name in unread}

        known = {component: own for component in components if (own := known_to(component))}
        kinds = set(map(frozenset, known.values()))
        return [self._knowledge(c) for c, own in known.items() if not any(own < k for k in kinds)]
