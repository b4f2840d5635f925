"""SARIF 2.1.0, which code review tools show beside the lines concerned."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from bmeta import __version__
from bmeta.checker.atelier.constants.facts import digest
from bmeta.checker.verdicts import Notice, Verdict
from bmeta.report.text import printable


def _uri(file: str) -> str:
    path = Path(file)
    if path.is_absolute() and not path.is_relative_to(Path.cwd()):
        return path.as_uri()
    relative = path.relative_to(Path.cwd()) if path.is_absolute() else path
    return quote(relative.as_posix(), errors="surrogateescape")


def result(kind: str, level: str, text: str, item: Verdict | Notice) -> dict[str, Any]:
    # Braces are placeholders there, and square brackets make links.
    plain = printable(text).replace("{", "{{").replace("}", "}}").replace("](", "] (")
    region = {"startLine": max(item.line, 1), "startColumn": max(item.column, 1)}
    place = {"artifactLocation": {"uri": _uri(item.file)}, "region": region}
    return {
        "ruleId": kind,
        "level": level,
        "message": {"text": plain},
        "locations": [{"physicalLocation": place}] if item.file else [],
        "partialFingerprints": {"bmeta/v1": digest([kind, getattr(item, "text", text).split()])},
    }


def document(
    results: Sequence[Any], meanings: Mapping[str, str], is_whole: bool, **properties: Any
) -> dict[str, Any]:
    """`meanings` says what each kind of result means."""
    kinds = [{"id": kind, "shortDescription": {"text": text}} for kind, text in meanings.items()]
    return {
        "version": "2.1.0",
        "runs": [
            {
                "tool": {"driver": {"name": "bmeta", "version": __version__, "rules": kinds}},
                "invocations": [{"executionSuccessful": is_whole}],
                "columnKind": "unicodeCodePoints",
                "results": results,
                "properties": properties,
            }
        ],
    }
