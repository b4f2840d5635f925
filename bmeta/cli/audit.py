"""`bmeta audit`"""

from pathlib import Path
from typing import Annotated

import typer

from bmeta import interrupts
from bmeta.cli import common


def audit(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH", hidden=True)],
    as_json: common.AsJson = False,
    workers: common.Workers = None,
    timeout: Annotated[float, common.timeout_option("The time for each goal.")] = 3,
    library: common.Libraries = None,
    maxint: common.Maxint = None,
    minint: common.Minint = None,
    out: common.ReportsWithSarif = None,
    cache: common.CacheFolder = None,
    everything: Annotated[
        bool, typer.Option("--all", help="List each goal, also those that are proved.")
    ] = False,
    explain: Annotated[
        bool, typer.Option("--explain", help="Show the steps tried on each goal, and their time.")
    ] = False,
) -> int:
    """Give a second opinion on the properties, assertions and obligations of a development.

    Each PATH is an Atelier B project, a component or a .pog file.
    """
    from bmeta import pool
    from bmeta.checker.audit.session import Audit, NothingToAudit
    from bmeta.checker.session import Options
    from bmeta.report import terminal
    from bmeta.report.audits import AuditRun

    pool.collect_garbage_less_often()
    folder = out and common.writable_folder(out)
    options = Options(
        timeout,
        maxint=maxint,
        minint=minint,
        workers=common.worker_count(workers),
        cache=cache and common.writable_folder(cache),
        libraries=common.existing_libraries(library),
        explains=explain,
    )
    with common.as_bad_input(NothingToAudit):
        run = AuditRun(Audit(options, paths))

    def judge() -> None:
        with terminal.progress("goals", run.audit.size) as advance:
            run.audit.judge(advance)

    with interrupts.watched() as watch:
        watch.interruptible(judge)
        run.interrupted = watch.interrupted
        if as_json:
            terminal.say_json(run.to_json())
        else:
            run.say(everything or explain)
        if folder:
            run.write(folder)
    if run.interrupted or run.has_errors:
        return common.INTERRUPTED if run.interrupted else common.BAD_INPUT
    return common.FINDING if run.status == "failed" else common.CLEAN
