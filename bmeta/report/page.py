"""One self-contained HTML page, and the three report files that every command writes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from bmeta import __version__
from bmeta.report import junit
from bmeta.report.files import json_text, write_together
from bmeta.report.text import printable


@cache
def _template() -> Any:
    import jinja2  # slow, and only needed when a report is written

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("bmeta.report", "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("page.html")


@dataclass
class Card:
    verdict: str
    title: str
    rows: list[tuple[str, str]]
    tag: str = ""
    trees: Sequence[dict[str, Any]] = ()


@dataclass
class Bar:
    label: str
    value: int
    verdict: str = ""
    hint: str = ""


@dataclass
class Chart:
    title: str
    caption: str
    bars: list[Bar]
    sideways: bool = False


@dataclass
class Page:
    command: str
    verdict: str
    summary: str
    cards_title: str
    cards: list[Card]
    table_title: str
    columns: tuple[str, ...]  # the first holds a verdict, and the second a name
    rows: list[tuple[str, ...]]
    numeric: int = 1  # how many of the last columns hold numbers
    lists: dict[str, list[str]] = field(default_factory=dict)
    charts: list[Chart] = field(default_factory=list)
    records: list[Card] = field(default_factory=list)  # below the table
    facts: dict[str, dict[str, str]] = field(default_factory=dict)  # what the run was made with

    def html(self) -> str:
        return printable(_template().render(page=self, version=__version__))


def write_reports(
    folder: Path,
    document: Any,
    cases: Sequence[junit.Case],
    page: Page,
    more: Mapping[str, str] = {},
) -> None:
    texts = {
        "report.json": json_text(document),
        "junit.xml": junit.junit_xml(page.command, page.verdict, cases),
        "report.html": page.html(),
    }
    write_together(folder, {**texts, **more})
