"""JUnit XML, for any list of named outcomes."""

from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree import ElementTree

from bmeta.report.text import printable


@dataclass(frozen=True)
class Case:
    group: str
    name: str
    seconds: float
    problem: str = ""  # failure, error or skipped; empty for a pass
    message: str = ""
    details: str = ""


def junit_xml(title: str, status: str, cases: Sequence[Case]) -> str:
    if status == "interrupted":  # or a CI server would show what did run as a pass
        cases = [*cases, Case(title, "completion", 0, "error", status)]
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name=title, tests=str(len(cases)))
    suite.set("time", f"{sum(case.seconds for case in cases):.3f}")
    for attribute, problem in (("failures", "failure"), ("errors", "error"), ("skipped",) * 2):
        suite.set(attribute, str(sum(case.problem == problem for case in cases)))
    for case in cases:
        element = ElementTree.SubElement(suite, "testcase", classname=printable(case.group))
        element.attrib.update(name=printable(case.name), time=f"{case.seconds:.3f}")
        if case.problem:
            detail = ElementTree.SubElement(element, case.problem, message=printable(case.message))
            detail.text = printable(case.details)
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"
