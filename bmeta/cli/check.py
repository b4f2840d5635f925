"""`bmeta check`"""

import sys
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bmeta import interrupts
from bmeta.cli import common

if TYPE_CHECKING:
    from bmeta.checker.session import Session
    from bmeta.notation.source import Rule
    from bmeta.report.checks import CheckRun, Listing


def _judge(
    session: "Session",
    rules: list["Rule"],
    run: "CheckRun",
    proofs: Path | None,
    watch: interrupts.Watch,
) -> None:
    from bmeta.checker.proofs import proof_files
    from bmeta.report import terminal
    from bmeta.report.files import write_atomically

    def judge() -> None:
        with terminal.progress("rules", len(rules)) as advance:
            for verdict in session.verdicts(rules):
                for path, text in proof_files(verdict, proofs).items() if proofs else ():
                    try:
                        write_atomically(path, text)
                    except OSError as error:
                        run.unwritten.append(error)
                run.verdicts.append(verdict)
                advance(1)

    watch.interruptible(judge)
    run.interrupted, run.notices = watch.interrupted, session.notices
    run.hashes |= session.scopes.files.hashes


def _report(
    session: "Session",
    run: "CheckRun",
    listing: "Listing | None",
    folder: Path | None,
    watch: interrupts.Watch,
) -> None:
    from bmeta.checker.verdicts import NO_MODEL
    from bmeta.report import terminal
    from bmeta.report.text import one_line

    def repair() -> None:
        with closing(session.repaired()) as repaired:
            for verdict in repaired:
                if listing:
                    listing.say_repairs(verdict)

    watch.interruptible(repair)
    run.interrupted = watch.interrupted
    if listing:
        listing.finish()
    else:
        terminal.say_json(run.to_json())
        for notice in (notice for notice in run.notices if notice.severity == NO_MODEL):
            print(f"bmeta: warning: {one_line(str(notice))}", file=sys.stderr)
    if folder:
        from bmeta.report.check_files import write_check_reports

        write_check_reports(folder, run)
    if run.unwritten:
        raise run.unwritten[0]


def check(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="PATH", hidden=True),
    ],
    as_json: common.AsJson = False,
    workers: common.Workers = None,
    timeout: Annotated[float, common.timeout_option("The time for each rule.")] = 10,
    strict: Annotated[bool, typer.Option("--strict", help="Fail on any rule not proved.")] = False,
    context: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="A component, or B predicates about constants, in place of each rule's project.",
        ),
    ] = None,
    no_project: Annotated[
        bool, typer.Option("--no-project", help="Read no component beside the rule files.")
    ] = False,
    allow: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KIND,...",
            help="Only warn of unguarded rules of these kinds: capture, binder, list, order, "
            "undefined, overloaded.",
        ),
    ] = None,
    library: common.Libraries = None,
    maxint: common.Maxint = None,
    minint: common.Minint = None,
    out: common.ReportsWithSarif = None,
    cache: common.CacheFolder = None,
    proofs: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Also derive proved rules in the kernel, and save that."),
    ] = None,
    no_repairs: Annotated[
        bool, typer.Option("--no-repairs", help="Seek no repairs for refuted Atelier B rules.")
    ] = False,
    every_rule: Annotated[
        bool, typer.Option("--all", help="List each proved rule, however many there are.")
    ] = False,
    explain: Annotated[
        bool, typer.Option("--explain", help="Show the steps tried on each rule, and their time.")
    ] = False,
) -> int:
    """Prove or refute the rules in .rules files and Atelier B projects.

    Each PATH is a rule file, or a folder to search for them.
    """
    from bmeta import pool
    from bmeta.checker.api import give_context_file, rules_of_file
    from bmeta.checker.atelier.kinds import read_kinds
    from bmeta.checker.rule_files import NoRuleFile, rule_files
    from bmeta.checker.scopes import ContextError
    from bmeta.checker.session import Options, Session
    from bmeta.report import checks

    pool.collect_garbage_less_often()
    try:
        allowed = read_kinds(allow or ())
    except ValueError as error:
        raise common.BadInput(f"--allow: {error}") from None
    try:
        files = rule_files(paths)
    except NoRuleFile as error:
        raise common.BadInput(error) from None
    libraries = common.existing_libraries(library)
    folder = out and common.writable_folder(out)
    count, cache = common.worker_count(workers), cache and common.writable_folder(cache)
    options = Options(
        timeout,
        allowed,
        maxint,
        minint,
        not no_project,
        count,
        cache,
        bool(proofs),
        not no_repairs,
        libraries,
        explain,
    )
    if proofs:
        common.writable_folder(proofs)
    session = Session(options, [path for path in paths if path.is_dir()])
    run = checks.CheckRun(options, strict)
    try:
        if context:
            run.hashes[str(context)] = give_context_file(session, context)
    except ContextError as error:
        raise common.BadInput(f"{context}: {error}") from None
    rules = [rule for file in files for rule in rules_of_file(file.path, run.hashes, file.trouble)]
    if strict and not rules:
        raise common.BadInput("there are no rules in these files, so --strict has nothing to pass")
    with interrupts.watched() as watch:
        _judge(session, rules, run, proofs, watch)
        listing = None if as_json else checks.Listing(run, every_rule or explain)
        _report(session, run, listing, folder, watch)
    if watch.interrupted or run.has_errors:
        return common.INTERRUPTED if watch.interrupted else common.BAD_INPUT
    return common.FINDING if run.status == "failed" else common.CLEAN
