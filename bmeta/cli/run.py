"""`bmeta run`"""

import re
import secrets
import shlex
import sys
import time
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bmeta import pool
from bmeta.cli import common
from bmeta.report.text import first_few, one_line

if TYPE_CHECKING:
    from bmeta.harness.preparation import Prepared
    from bmeta.harness.subject import Subject

_DEFAULT_OUT = Path("reports")
_SECONDS_TO_FINISH = 0.8  # to stop the workers and write the reports
_SECONDS_FOR_COVERAGE = 1.5


class ProfileName(StrEnum):
    quick = "quick"
    default = "default"
    nightly = "nightly"


def _duration(text: str) -> float:
    units = {"": 1, "s": 1, "m": 60, "h": 3600}
    match = re.fullmatch(r"(?:(\d{1,6}(?:\.\d+)?)([smh]|$))+", text)
    parts = re.findall(r"([\d.]+)([smh]?)", text) if match else []
    if not (seconds := sum(float(number) * units[unit] for number, unit in parts)):
        raise typer.BadParameter(f"{text!r} is not a time such as 90s, 10m or 2h")
    return seconds


def _workers_in(spec: str) -> int:
    """Returns how many workers a specification of a gateway asks for."""
    match = re.match(r"(?:([1-9]\d*)\*)?(?:.+//)?(popen|ssh=|socket=|vagrant_ssh=)", spec)
    if not match:
        raise common.BadInput(f"--tx {spec!r} is not a gateway such as ssh=host//python=python3")
    return int(match[1] or 1)


def _subject(
    paths: list[Path], file: Path | None, command: str | None, seconds: float, patterns: Path | None
) -> "Subject":
    from bmeta.harness.subject import Subject

    if sum(map(bool, (paths, file, command is not None))) > 1:
        raise common.BadInput("a run takes only one of PATH, --embedding and --embedding-command")
    if patterns and not (file or command):
        raise common.BadInput("--patterns needs --embedding or --embedding-command")
    try:
        if command is not None and not shlex.split(command):
            raise ValueError("it is empty")
    except ValueError as error:
        raise common.BadInput(f"--embedding-command: {error}") from None
    texts = [f"./{path}" if str(path).startswith("-") else str(path) for path in paths]
    return Subject(
        str(Path.cwd()), texts, str(file or ""), command or "", seconds, str(patterns or "")
    )


def _prepared(subject: "Subject", keyword: str) -> "Prepared":
    if subject.embedding:
        from bmeta.harness.embeddings.preparation import prepare_embedding

        return prepare_embedding(subject, keyword)
    from bmeta.harness.preparation import prepare

    return prepare(subject, keyword)


def _checkout_warnings() -> list[str]:
    from bmeta.identity import checkout_around, differences_from

    checkout = checkout_around(Path.cwd())
    if not checkout or not (files := differences_from(checkout)):
        return []
    install = shlex.join([sys.executable, "-m", "pip", "install", "-e", str(checkout)])
    return [
        "This run tests the installed bmeta, NOT the checkout that it was started in. "
        f"They differ in {first_few(files)}. To test the checkout: {install}"
    ]


def run(
    paths: Annotated[list[Path] | None, typer.Argument(metavar="PATH", hidden=True)] = None,
    embedding: Annotated[
        Path | None, typer.Option(metavar="FILE.py", help="Test the embedding in this file.")
    ] = None,
    embedding_command: Annotated[
        str | None, typer.Option(metavar="CMD", help="Test the embedding that this command serves.")
    ] = None,
    patterns: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Give its simplifier instances of these Atelier B rules."
        ),
    ] = None,
    answer_timeout: Annotated[
        float, common.timeout_option("When an embedding counts as hung.")
    ] = 10,
    profile: Annotated[
        ProfileName,
        typer.Option(metavar="NAME", help="How hard to try: quick, default or nightly."),
    ] = ProfileName.default,
    workers: common.Workers = None,
    keyword: Annotated[
        str, typer.Option("-k", metavar="EXPR", help="Only properties that match, as in pytest.")
    ] = "",
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="Repeats a run.", show_default="random")
    ] = None,
    cases: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            callback=common.within(1),
            help="Cases for a typical property.",
            show_default="the profile's",
        ),
    ] = None,
    budget: Annotated[
        float | None,
        typer.Option(parser=_duration, metavar="TIME", help="Run for this long: 90s, 10m, 2h."),
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where reports go.")] = _DEFAULT_OUT,
    failures: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where failures are saved.", show_default="OUT/failures"),
    ] = None,
    tx: Annotated[
        list[str] | None,
        typer.Option(metavar="GATEWAY", help="Workers as in pytest-xdist: 4*ssh=host. Repeatable."),
    ] = None,
    stall: Annotated[float, common.timeout_option("When a silent worker counts as hung.")] = 300,
    fail_fast: Annotated[
        bool, typer.Option("--fail-fast", help="Stop at the first failure.")
    ] = False,
    listing: Annotated[
        bool, typer.Option("--list", help="Print each property with its lemma, and run none.")
    ] = False,
) -> int:
    """Test the logic: bmeta's embedding of it, your own embedding, or your own properties.

    Each PATH is a file or a folder of your own properties, to run in place of bmeta's.
    """
    to_finish = _SECONDS_TO_FINISH
    if profile == ProfileName.nightly:
        to_finish += _SECONDS_FOR_COVERAGE
    deadline = None if budget is None else time.time() + budget - to_finish

    pool.collect_garbage_less_often()
    from bmeta.harness.ledger import Ledger
    from bmeta.harness.session import SetupError
    from bmeta.harness.shards import Plan, shards_of
    from bmeta.harness.store import Store
    from bmeta.harness.supervision import Supervisor
    from bmeta.report import terminal
    from bmeta.report.results import Run

    remote = sum(map(_workers_in, tx or []))
    subject = _subject(paths or [], embedding, embedding_command, answer_timeout, patterns)
    with common.as_bad_input(SetupError):
        prepared = _prepared(subject, keyword)
    properties, warnings = prepared.properties, _checkout_warnings()
    for warning in warnings:
        print(f"bmeta: {one_line(warning)}", file=sys.stderr)
    if listing:
        for prop in properties:
            terminal.say(f"{prop.name}  {prop.blank_result().lemma}")
        return common.CLEAN
    folder = common.writable_folder(out)
    common.writable_folder(out / "history")
    kept = failures or out / "failures"
    store = Store(common.writable_folder(kept), kept)
    seed = secrets.randbelow(10**6) if seed is None else seed
    outcome = Run(seed, profile.value, [prop.blank_result() for prop in properties])
    outcome.paths, outcome.embedding = list(subject.paths), prepared.embedding
    outcome.keyword = keyword
    outcome.notes += [*prepared.notes, *warnings]
    places = {"--out": out if out != _DEFAULT_OUT else None, "--failures": failures}
    options = [*subject.options, *(str(w) for place in places.items() if place[1] for w in place)]
    with common.as_bad_input(SetupError):
        saved = list(store.cases(prepared.known, outcome.notes))
    plan = Plan(
        profile.value,
        seed,
        deadline,
        cases=cases,
        fail_fast=fail_fast,
        stall=stall,
        grace=max(4, (budget or 0) / 50),
        saved=saved,
        options="".join(f" {shlex.quote(word)}" for word in options),
        subject=prepared.subject,
        digest=prepared.digest,
        names=[prop.name for prop in properties],
        operations=prepared.embedding.supplied if prepared.embedding else (),
        conventions=prepared.embedding.conventions if prepared.embedding else {},
    )
    shards = len(shards_of(properties, plan))
    local = (workers or 0) if remote else common.worker_count(workers)
    local = local if budget else min(local, shards)
    gateways = [*(tx or []), *["popen"] * local]
    with terminal.progress("properties", budget or shards, by_clock=bool(budget)) as advance:
        ledger = Ledger(outcome, folder, store, lambda: advance(1))
        with common.as_bad_input(SetupError):
            Supervisor(ledger, keyword, gateways, remote + local).run(plan)
    terminal.say_run(outcome)
    if ledger.unwritten:
        raise common.BadInput("; ".join(ledger.unwritten.values()))
    terminal.say(f"Reports are in {out}; open {out / 'report.html'}")
    if outcome.interrupted:
        return common.INTERRUPTED
    return common.CLEAN if outcome.status == "passed" else common.FINDING
