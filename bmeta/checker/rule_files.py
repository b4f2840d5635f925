"""Which files a path on the command line stands for."""

import os
from collections.abc import Iterable
from pathlib import Path

from bmeta.atelier.project.files import SUFFIXES
from bmeta.atelier.theories import is_patch_prover
from bmeta.folders import Found, files_below

TRY_AUDIT = "`bmeta audit` checks a project's components and obligations"


class NoRuleFile(Exception):
    pass


def _is_a_rule_file(path: Path) -> bool:
    return path.suffix.lower() in (".rules", ".pmm") or is_patch_prover(path)


def _identity(path: Path) -> tuple[str, ...]:
    """Returns its real path and its components': a link beside another has another context."""
    beside = [path.with_name(path.stem.removesuffix("_wd") + suffix) for suffix in SUFFIXES]
    return tuple(map(os.path.realpath, (path, *filter(os.path.exists, beside))))


def _hint(folder: Path) -> str:
    audited = files_below(folder, lambda path: path.suffix.lower() in (*SUFFIXES, ".pog"))
    return f"; {TRY_AUDIT}" if next(audited, None) else ""


def _of_one(path: Path) -> list[Found]:
    if not os.path.lexists(path):
        raise NoRuleFile(f"{path}: no such file or folder")
    if not path.is_dir():
        return [Found(path)]
    if not (found := sorted(files_below(path, _is_a_rule_file))):
        raise NoRuleFile(f"{path}: no .rules, .pmm or PatchProver file in this folder{_hint(path)}")
    return found


def rule_files(paths: Iterable[Path]) -> list[Found]:
    """Returns each rule file once, under its own name if that is among its names."""
    found = list(dict.fromkeys(file for path in paths for file in _of_one(path)))
    first: dict[tuple[str, ...], Found] = {}
    for file in sorted(found, key=lambda file: os.path.islink(file.path)):  # noqa: PTH114
        first.setdefault(_identity(file.path), file)
    kept = set(first.values())
    return [file for file in found if file in kept]
