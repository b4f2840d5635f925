"""SARIF 2.1.0, which code review tools show beside the lines concerned."""

from pathlib import Path
from typing import Any
from urllib.parse import quote

from bmeta import __version__
from bmeta.checker.atelier.constants.facts import digest
from bmeta.checker.verdicts import Notice, Verdict
from bmeta.report.checks import CheckRun
from bmeta.report.text import printable

_KINDS = {
    "refuted": "The rule is false for the values shown.",
    "unguarded": "The prover can apply the rule to get rid of a false goal.",
    "error": "The rule does not parse, or has no type.",
    "needs-context": "The rule is false for some values of names that it does not define.",
    "unrefuted": "The rule is neither proved nor refuted.",
    "unsupported": "The rule has a construct or a guard that has no meaning here.",
    "proved": "The rule is proved, but has a warning or repeats another.",
    "component": "A component or a context is not read whole, or may have no model.",
}


def _uri(file: str) -> str:
    path = Path(file)
    if path.is_absolute() and not path.is_relative_to(Path.cwd()):
        return path.as_uri()
    relative = path.relative_to(Path.cwd()) if path.is_absolute() else path
    return quote(relative.as_posix(), errors="surrogateescape")


def _result(kind: str, level: str, text: str, item: Verdict | Notice) -> dict[str, Any]:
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


def sarif_document(run: CheckRun) -> dict[str, Any]:
    results = [
        _result("component", "error" if run.fails(notice) else "warning", notice.message, notice)
        for notice in run.notices
    ]
    for verdict in (verdict for verdict in run.verdicts if verdict.rows()):
        level = (
            "error" if run.fails(verdict) else "note" if verdict.verdict == "proved" else "warning"
        )
        lines = [f"{verdict.verdict}: {verdict.name}", *(" ".join(row) for row in verdict.rows())]
        results.append(_result(verdict.verdict, level, "\n".join(lines), verdict))
    kinds = [{"id": kind, "shortDescription": {"text": text}} for kind, text in _KINDS.items()]
    return {
        "version": "2.1.0",
        "runs": [
            {
                "tool": {"driver": {"name": "bmeta", "version": __version__, "rules": kinds}},
                "invocations": [{"executionSuccessful": not run.interrupted}],
                "columnKind": "unicodeCodePoints",
                "results": results,
                "properties": {"integers": run.integers},
            }
        ],
    }
