"""The resolver and a rule's context, against a plain reading of the manual's visibility tables."""

from pathlib import Path
from tempfile import TemporaryDirectory

from hypothesis import given

from bmeta.atelier.project.files import Files
from bmeta.atelier.project.resolver import Resolution
from bmeta.atelier.project.visibility import Instances, Use
from bmeta.checker.atelier.constants.knowledge import Knowledge
from bmeta.checker.atelier.constants.project import scope_of
from bmeta.checker.atelier.context import Context
from bmeta.checker.withholding import withheld_from
from bmeta.properties import projects as plain
from bmeta.properties.projects import NAMES, projects
from bmeta.testing import effort

SUFFIXES = {"MACHINE": "mch", "REFINEMENT": "ref", "IMPLEMENTATION": "imp"}


def resolved(root):
    with TemporaryDirectory() as folder:
        for component in plain.around(root)[::-1]:
            path = Path(folder, f"{component}.{SUFFIXES[component.kind]}")
            path.write_text(plain.text_of(component))
        files = Files()
        resolution = Resolution(Instances(files).of(Use(files.named(str(root), path))))
    assert not resolution.gaps(), shown(root)
    return resolution


def shown(root):
    return "   ".join(map(plain.text_of, plain.around(root)))


@effort(2)
@given(projects())
def test_two_identifiers_have_one_symbol_if_they_are_one_datum(project):
    """Identifiers of any two components get the same symbol ↔ the manual makes them one datum"""
    root, pairs = plain.root_of(project), set()
    by_name = {str(component): component for component in plain.around(root)}
    for statement in resolved(root).statements("INVARIANT"):
        if statement.formula.op != "not_equal" or statement.instance.use.prefix:
            continue
        symbol, marker = statement.formula.args
        if symbol.op == "id":  # otherwise it was a parameter, and has its value
            component, name = by_name[statement.instance.name], NAMES[int(marker.text) % 100]
            datum = next(datum for datum in plain.visible(component) if datum.name == name)
            pairs.add((symbol.text, plain.same_data(datum, root)))
    symbols, data = {symbol for symbol, _ in pairs}, {datum for _, datum in pairs}
    assert len(symbols) == len(pairs) == len(data), shown(root)


@effort(3)
@given(projects())
def test_a_name_has_the_properties_of_its_only_meaning(project):
    """A rule may assume a property ↔ its name can mean nothing else, and no obligation lacks it"""
    root = plain.root_of(project)
    knowledge = Knowledge(scope_of(resolved(root)), Context())
    for name in NAMES:
        names = frozenset([name])
        withheld = withheld_from(knowledge, names)
        facts = (withheld.without_them if withheld else knowledge).assumed(names)
        formulas = [fact.formula for fact in facts if fact.formula.op != "in"]  # not its type
        assert all(f.op == "not_equal" and f.args[0].text == name for f in formulas), name
        markers = {int(formula.args[1].text) for formula in formulas}
        assert markers == plain.assumable_markers(name, root), f"{name}, in {shown(root)}"
