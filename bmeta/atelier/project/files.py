"""Finds the file that holds a component, a definition, a setting or a proof script.

A project is the folder that has a `bdp`, with all that is below it. Without one, a rule file's
component must stand beside it, and those that it names may be anywhere in the folder being checked.
"""

import filecmp
import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import groupby
from pathlib import Path

from bmeta.atelier.project import settings
from bmeta.atelier.project.component import Component, read_component
from bmeta.atelier.project.gaps import DAMAGED, MISSING, Gap, NotFound
from bmeta.atelier.project.macros import Inclusion
from bmeta.atelier.project.settings import Settings, database_of
from bmeta.atelier.theories import PATCH_PROVER, is_patch_prover
from bmeta.folders import files_below
from bmeta.notation.source import Unreadable, read_file, with_plain_line_ends

SUFFIXES = (".mch", ".ref", ".imp", ".sys")
_WITH_SCRIPTS = (".pmi", ".pmm")
_Index = dict[str, list[Path]]  # by the file's name in lower case


def _absolute(path: Path) -> Path:
    return Path(os.path.abspath(path))  # noqa: PTH100


def _project_around(folder: Path) -> Path | None:
    for _ in _absolute(folder).parts:
        if database_of(folder):
            return folder
        folder = Path(os.path.normpath(folder / ".."))
    return None


def _index(folder: Path, is_deep: bool, enters_projects: bool = False) -> _Index:
    def enters(below: Path) -> bool:
        return is_deep and (enters_projects or not database_of(below))

    index = defaultdict(list)
    # A component that cannot be read is reported if a rule needs it.
    for file in sorted(files_below(folder, lambda _: True, enters)):
        if not file.trouble:
            index[file.path.name.lower()].append(file.path)
    return index


def _projects_below(folder: Path) -> list[Path]:
    projects = [folder] if database_of(folder) else []

    def enters(below: Path) -> bool:
        if database_of(below):
            projects.append(below)
        return True

    list(files_below(folder, lambda _: False, enters))
    return projects


def _are_alike(one: Path, other: Path) -> bool:
    try:
        return filecmp.cmp(one, other, shallow=False)
    except OSError:
        return False


def _the_only(paths: Sequence[Path]) -> Path:
    """Returns the first, if all are alike. Raises `NotFound`."""
    for other in paths[1:]:
        if not _are_alike(paths[0], other):
            raise NotFound(f"may be {paths[0]} or {other}")
    return paths[0]


def _in_any_case(folder: Path, written: Path) -> Path | None:
    """Finds a file as Windows would, unless it is there as written."""
    if os.path.isfile(path := folder / written):  # noqa: PTH113
        return Path(os.path.normpath(path))
    alike = _index(path.parent, is_deep=False).get(path.name.lower())
    return _the_only(alike) if alike else None


def _stand_in(name: str, named_by: Path, cause: str) -> Component:
    return Component(named_by, name, gaps=[Gap(MISSING, str(named_by), 0, 0, cause)])


class Files:
    """Finds files from the `folders` being checked, and reads each component once."""

    def __init__(self, folders: Sequence[Path] = (), libraries: Sequence[Path] = ()) -> None:
        self._folders = folders
        self._given = [path.parent if path.name.lower() == "bdp" else path for path in libraries]
        self._components: dict[Path, Component] = {}
        self._other_hashes: dict[str, str] = {}
        self._index, self._project_around = cache(_index), cache(_project_around)
        self._projects_below, self._libraries = cache(_projects_below), cache(self._libraries_of)
        self._settings = cache(self._settings_of)

    @property
    def hashes(self) -> dict[str, str]:
        """Returns the SHA-256 of each file that was read."""
        of_components = (pair for c in self._components.values() for pair in c.hashes.items())
        return dict(of_components) | self._other_hashes

    def text(self, path: Path) -> str:
        """Reads a file that is no component. Raises `Unreadable`."""
        self._other_hashes[str(path)], text = read_file(path)
        return with_plain_line_ends(text)

    def read(self, path: Path) -> Component:
        if (key := _absolute(path)) not in self._components:
            self._components[key] = read_component(path, self.definition_file)
        return self._components[key]

    def database_around(self, file: Path) -> Path | None:
        project = self._project_around(file.parent)
        return project and database_of(project)

    def is_a_copy(self, file: Path) -> bool:
        database = self.database_around(file)
        return database is not None and _absolute(file).is_relative_to(_absolute(database))

    def _settings_of(self, database: Path) -> Settings:
        if not os.path.lexists(path := database / settings.RESOURCES):
            return Settings()
        try:
            return settings.read_settings(self.text(path), str(path))
        except Unreadable as cause:
            gap = Gap(DAMAGED, str(path), 0, 0, str(cause))
            return Settings(str(path), {"MAXINT": gap, "MININT": gap})

    def settings_around(self, file: Path) -> Settings:
        database = self.database_around(file)
        return self._settings(database) if database else Settings()

    def _libraries_of(self, project: Path) -> list[Path]:
        """Returns the project, the projects that it lists, those that they list, and so on."""
        under_check = {_absolute(p): p for f in self._folders for p in self._projects_below(f)}
        found = [project]
        for user in found:
            try:
                text = self.text((database_of(user) or user) / settings.LIBRARIES)
            except Unreadable:
                continue
            others = [path for key, path in under_check.items() if key != _absolute(user)]
            for listed in settings.listed_libraries(text):
                library = settings.matching_project(listed, others)
                if library and _absolute(library) not in map(_absolute, found):
                    found.append(library)
        return found

    def _own_indexes(self, start: Path, widely: bool = True) -> list[_Index]:
        project = self._project_around(start.parent)
        checked = [f for f in self._folders if _absolute(start).is_relative_to(_absolute(f))]
        deep = [project] if project else checked if widely else []
        return [self._index(start.parent, False), *(self._index(folder, True) for folder in deep)]

    def _library_indexes(self, start: Path) -> list[_Index]:
        project = self._project_around(start.parent)
        listed = self._libraries(project)[1:] if project else []
        given = [self._index(folder, True, True) for folder in self._given]
        return [*given, *(self._index(folder, True) for folder in listed)]

    def _nearest_first(self, names: Sequence[str], start: Path, widely: bool) -> list[list[Path]]:
        """Returns the files of these names, in groups of which none has more right than another."""
        here = _absolute(start.parent)

        def remoteness(path: Path) -> int:
            if (folder := _absolute(path.parent)) == here:
                return 0
            if self._project_around(start.parent):
                return 1  # a project has one component of each name, wherever it keeps it
            return 1 + Path(os.path.relpath(folder, here)).parts.count("..")

        ranks: dict[Path, tuple[bool, bool, int]] = {}
        libraries = self._library_indexes(start) if widely else []
        own = self._own_indexes(start, widely)
        for is_in_a_library, indexes in ((False, own), (True, libraries)):
            for path in _named(names, indexes):
                distance = 0 if is_in_a_library else remoteness(path)
                ranks.setdefault(path, (self.is_a_copy(path), is_in_a_library, distance))
        ordered = sorted(ranks, key=ranks.__getitem__)
        return [list(group) for _, group in groupby(ordered, ranks.get)]

    def definition_file(self, wanted: Inclusion, component: Path) -> Path:
        """Finds a file that a component includes, itself or through another. Raises `NotFound`."""
        written = Path(wanted.file.replace("\\", "/"))
        if self.is_a_copy(component):  # where its original stood is not known
            if found := self._nearest_first([written.name], component, widely=True):
                return _the_only(found[0])
        elif wanted.is_in_a_library:
            return self._in_a_definition_folder(written, component)
        elif beside := _in_any_case(component.parent, written):
            return beside
        raise NotFound("is missing")

    def _in_a_definition_folder(self, written: Path, component: Path) -> Path:
        """Looks for `<file>`. Atelier B has folders for it, which the project does not record."""
        for folder in self._given:
            if found := _in_any_case(folder, written):
                return found
        indexes = [*self._own_indexes(component), *self._library_indexes(component)]
        ending = f"/{written.as_posix().lower()}"
        paths = [
            path
            for path in _named([written.name], indexes)
            if _absolute(path).as_posix().lower().endswith(ending) and not self.is_a_copy(path)
        ]
        if all(_absolute(path) == _absolute(component.parent / written) for path in paths):
            raise NotFound("is missing: name its folder with --library")
        return _the_only(paths)

    def named(self, name: str, start: Path, widely: bool = True) -> Component:
        """Finds the component whose header has just this name. Raises `NotFound`."""
        cause = "is missing"
        for group in self._nearest_first([name + suffix for suffix in SUFFIXES], start, widely):
            if paths := [path for path in group if self.read(path).name == name]:
                return self.read(_the_only(paths))
            cause = f"is missing: {group[0]} holds {self.read(group[0]).name}"
        raise NotFound(cause)

    def served_by(self, rule_file: Path) -> list[Component]:
        """Returns the components that a rule file serves: Comp, for Comp.pmm and Comp_wd.pmm."""
        found = []
        for stem in dict.fromkeys((rule_file.stem, rule_file.stem.removesuffix("_wd"))):
            groups = self._nearest_first([stem + suffix for suffix in SUFFIXES], rule_file, False)
            names = {self.read(path).name for group in groups for path in group}
            # On Windows, comp.pmm serves Comp.
            alike = [stem] if stem in names else [n for n in names if n.lower() == stem.lower()]
            found += [self._or_a_stand_in(name, rule_file) for name in sorted(alike)]
        return found

    def _or_a_stand_in(self, name: str, rule_file: Path) -> Component:
        try:
            return self.named(name, rule_file, widely=False)
        except NotFound as cause:
            return _stand_in(name, rule_file, f"the component {name} {cause}")

    def _all_files(self, start: Path, suffixes: Sequence[str]) -> list[Path]:
        paths = {p for index in self._own_indexes(start) for some in index.values() for p in some}
        return sorted(path for path in paths if path.suffix.lower() in suffixes)

    def all_around(self, patch_prover: Path) -> list[Component]:
        paths = self._all_files(patch_prover, SUFFIXES)
        originals = {path.stem for path in paths if not self.is_a_copy(path)}
        kept = (path for path in paths if not (self.is_a_copy(path) and path.stem in originals))
        components = list(dict.fromkeys(map(self.read, kept)))
        known = {name.lower() for c in components for name in (c.name, c.path.stem)}
        for proofs in self._all_files(patch_prover, (".pmi",)):
            if known.isdisjoint((name := proofs.stem.lower(), name.removesuffix("_wd"))):
                cause = f"PatchProver serves {proofs.stem}, but that component is missing"
                components.append(_stand_in(proofs.stem, proofs, cause))
        return components

    def scripts_around(self, rule_file: Path) -> list[Path]:
        """Returns the files of rules and of scripts that can take part in a proof with this one."""
        if is_patch_prover(rule_file):
            return self._all_files(rule_file, _WITH_SCRIPTS)
        stem = rule_file.stem
        stems = (stem, stem.removesuffix("_wd"), f"{stem}_wd")
        names = [PATCH_PROVER, *(one + suffix for one in stems for suffix in _WITH_SCRIPTS)]
        return _named(names, self._own_indexes(rule_file, widely=False))


def _named(names: Iterable[str], indexes: Sequence[_Index]) -> list[Path]:
    paths = (path for name in names for index in indexes for path in index.get(name.lower(), ()))
    return list(dict.fromkeys(paths))
