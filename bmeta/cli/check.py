"""`bmeta check`"""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from bmeta.cli import common

_SUFFIXES = (".rules", ".pmm")


def _rule_files(paths: list[Path]) -> list[Path]:
    files = []
    for path in paths:
        if not path.exists():
            raise common.BadInput(f"{path}: no such file or folder")
        found = [path]
        if path.is_dir():
            found = [
                file
                for file in sorted(path.rglob("*"))
                if (file.suffix.lower() in _SUFFIXES or file.name.lower() == "patchprover")
                and not any(part.startswith(".") for part in file.relative_to(path).parts)
                and file.is_file()
            ]
        if not found:
            raise common.BadInput(f"{path}: no .rules, .pmm or PatchProver file in this folder")
        files += found
    return list(dict.fromkeys(files))


def check(
    paths: Annotated[list[Path], typer.Argument(help="Rule files, or folders to search for them.")],
    as_json: common.AsJson = False,
    workers: common.Workers = None,
    timeout: Annotated[float, common.timeout_option("The time for each rule.")] = 10,
    strict: Annotated[bool, typer.Option("--strict", help="Fail on any rule not proved.")] = False,
    context: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="B predicates about the project's constants."),
    ] = None,
    allow: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KIND,...",
            help="Only warn of unguarded rules of these kinds: capture, binder, list, order, "
            "undefined, overloaded.",
        ),
    ] = None,
    maxint: Annotated[int, typer.Option(min=1, help="The value of MAXINT.")] = 2**31 - 1,
    minint: Annotated[int, typer.Option(max=0, help="The value of MININT.")] = -(2**31),
    out: common.ReportFolder = None,
) -> int:
    """Prove or refute the rules in .rules and Atelier B files."""
    from bmeta.checker.api import NO_MODEL, ContextError, check_rules, options_with, rules_of_file
    from bmeta.checker.atelier.kinds import read_kinds
    from bmeta.checker.verdicts import FINDINGS, VERDICTS
    from bmeta.notation.source import MAX_FILE_BYTES, decode
    from bmeta.report import checks, terminal

    try:
        allowed = read_kinds(allow or ())
    except ValueError as error:
        raise common.BadInput(f"--allow: {error}") from None
    files, folder = _rule_files(paths), out and common.writable_folder(out)
    try:
        text = decode(common.read_bytes(context, MAX_FILE_BYTES)) if context else ""
        options, has_model = options_with(timeout, text, maxint, minint)
    except ContextError as error:
        raise common.BadInput(f"{context}: {error}") from None
    options = replace(options, allowed=allowed)
    if not has_model:
        print(f"bmeta: warning: {NO_MODEL}", file=sys.stderr)
    rules = [rule for file in files for rule in rules_of_file(file)]
    if strict and not rules:
        raise common.BadInput("there are no rules in these files, so --strict has nothing to pass")
    verdicts, interrupted = [], False
    try:
        with terminal.progress("rules", len(rules)) as advance:
            for verdict in check_rules(rules, options, common.worker_count(workers)):
                verdicts.append(verdict)
                advance(1)
    except KeyboardInterrupt:
        interrupted = True
    failing = set(VERDICTS) - {"proved"} if strict else {*FINDINGS, "error"}
    if folder:
        checks.write_check_reports(folder, verdicts, failing, interrupted)
    if as_json:
        terminal.say_json(checks.check_document(verdicts, interrupted))
    else:
        checks.say_verdicts(verdicts)
    seen = set(checks.counts(verdicts))
    if interrupted or "error" in seen:
        return common.INTERRUPTED if interrupted else common.BAD_INPUT
    return common.FINDING if seen & failing else common.CLEAN
