"""What a person sees. Nothing here is markup, so no user's text can become any."""

import contextlib
import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby

from bmeta.report.results import CHANGES, Result, Run
from bmeta.report.text import first_few, one_line

FAILURES_IN_FULL, FAILURES_LISTED = 3, 15
_STYLES = {
    **dict.fromkeys(("passed", "proved", "killed", "fixed"), "green"),
    **dict.fromkeys(("failed", "refuted", "unguarded", "error", "survived"), "bold red"),
    **dict.fromkeys(("contradictory", "ill-defined"), "bold red"),
}


def say(text: str = "", verdict: str = "", before: str = "") -> None:
    """Prints one line: `before`, the verdict in its colour, then the text."""
    before, text = one_line(before), one_line(f"  {text}" if verdict else text)
    if not sys.stdout.isatty():
        print(before + verdict + text)
        return
    from rich.console import Console
    from rich.text import Text

    line = Text.assemble(before, (verdict, _STYLES.get(verdict, "yellow")), text)
    Console(soft_wrap=True, highlight=False).print(line)


def say_json(document: object) -> None:
    print(json.dumps(document, indent=1))


def say_rows(rows: Iterable[tuple[str, str]]) -> None:
    for label, text in rows:
        say(f"  {label:10}  {text}")


@contextlib.contextmanager
def progress(title: str, total: float, by_clock: bool = False) -> Iterator[Callable[[float], None]]:
    """Yields a function that advances the bar, which shows only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress, TimeElapsedColumn

    columns = (*Progress.get_default_columns()[:3], TimeElapsedColumn())
    console = Console(file=sys.stderr)
    with Progress(
        *columns, console=console, transient=True, redirect_stdout=False, redirect_stderr=False
    ) as bar:
        task = bar.add_task(title, total=total)
        started = time.monotonic()
        if by_clock:
            yield lambda _: bar.update(task, completed=time.monotonic() - started)
        else:
            yield lambda amount: bar.advance(task, amount)


def _say_topic(topic: str, results: list[Result], width: int) -> None:
    passed = sum(result.status == "passed" for result in results)
    cases, vacuous, unknown = (
        sum(getattr(result, count) for result in results)
        for count in ("cases", "vacuous", "unknown")
    )
    say(f"{topic:{width}}{f'{passed}/{len(results)}':>9}{cases:>11,}{vacuous:>9,}{unknown:>9,}")


def say_run(run: Run) -> None:
    failed = run.failed
    for place, result in enumerate(failed[:FAILURES_LISTED]):
        say(result.name, "failed")
        if result.failure and place < FAILURES_IN_FULL:
            say_rows([("lemma", result.lemma), *result.failure.lines()])
            say()
    if len(failed) > FAILURES_IN_FULL:
        say(f"The smallest cases are shown; the reports have all {len(failed)}.")
        say()
    width = max([16, *(len(result.topic) for result in run.properties)])
    say(f"{'topic':{width}}{'passed':>9}{'cases':>11}{'vacuous':>9}{'unknown':>9}")
    for topic, results in groupby(run.properties, lambda result: result.topic):
        _say_topic(topic, list(results), width)
    say()
    for label, text in run.scope:
        say(f"{label:10}  {text}")
    for kind, names in run.changes.items():
        if names:
            say(f"{CHANGES[kind]}: {first_few(names)}")
    for line in filter(None, (run.reach, *run.notes, *run.problems)):
        say(line)
    say(run.summary, run.status)
