"""`bmeta mutants`"""

from typing import Annotated

import typer

from bmeta import interrupts
from bmeta.cli import common


def mutants(
    as_json: common.AsJson = False,
    keyword: Annotated[
        str, typer.Option("-k", metavar="EXPR", help="Only faults whose names match, as in pytest.")
    ] = "",
    workers: common.Workers = None,
    seed: Annotated[int, typer.Option(metavar="N", help="For the generated cases.")] = 1,
    out: common.ReportFolder = None,
) -> int:
    """Seed faults in bmeta, and show that the properties find them."""
    from bmeta.harness.mutants.fault import StaleFault
    from bmeta.harness.mutants.hunt import FAULTS, check_unmutated, hunt
    from bmeta.harness.session import SetupError, collect, matcher
    from bmeta.report import mutants as report
    from bmeta.report import terminal
    from bmeta.report.results import Mutant

    results, count = list[Mutant](), common.worker_count(workers)
    folder = out and common.writable_folder(out)

    def hunt_them() -> None:
        with terminal.progress("unmutated", len(properties)) as advance:
            for _ in check_unmutated(properties, seed, count):
                advance(1)
        with terminal.progress("faults", len(faults)) as advance:
            for result in hunt(faults, properties, seed, count):
                results.append(result)
                advance(1)

    with common.as_bad_input(SetupError, StaleFault):
        matches = matcher(keyword)
        if not (faults := [fault for fault in FAULTS if matches(fault.name)]):
            raise SetupError(f"-k {keyword!r} matches no fault")
        for fault in faults:
            fault.check()
        properties, _ = collect()
        with interrupts.watched() as watch:
            watch.interruptible(hunt_them)
            if as_json:
                terminal.say_json(report.mutants_document(results, seed, watch.interrupted))
            else:
                report.say_mutants(results, seed)
            if folder:
                report.write_mutant_reports(folder, results, seed, watch.interrupted)
    if watch.interrupted:
        return common.INTERRUPTED
    return common.CLEAN if all(result.killed for result in results) else common.FINDING
