"""Compares what bmeta lets a rule assume with the hypotheses that Atelier B recorded.

    python benchmarks/recorded_hypotheses.py FOLDER [SOURCES]

For each `.pog` below the folder, and each of its obligations that has a goal, every property and
every declaration of a set that a rule of that component may assume is counted as one of these:

    recorded      it is one of the obligation's hypotheses
    follows       it is proved from them
    a type        the obligation lacks a declaration that only says what a type is
    not needed    the obligation lacks it, but each of its goals is proved from its own hypotheses
    unrelated     the obligation lacks it, and it shares no name, even indirectly, with an open goal
    different     none of these, and then the exit status is 1

Only an obligation about the properties, the values or the parameters may lack a property.
The types of variables are not compared. A record is stale, and counted apart, if it has no source,
or has a property whose names and literals are those of no predicate in the sources. SOURCES is the
folder of the components, for records that are not in their project.
"""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from bmeta import pool
from bmeta.atelier.project.files import Files
from bmeta.atelier.project.gaps import NotFound
from bmeta.atelier.project.obligations import PARAMETERS, Obligation
from bmeta.atelier.project.resolver import Resolution
from bmeta.atelier.project.visibility import Instances, Use
from bmeta.atelier.records import DamagedRecord, read_obligations
from bmeta.checker.atelier.constants.discharging import PROVED, discharge
from bmeta.checker.atelier.constants.facts import DeclaredSet, Fact, Scope
from bmeta.checker.atelier.constants.knowledge import Knowledge
from bmeta.checker.atelier.constants.project import scope_of
from bmeta.checker.atelier.context import Context
from bmeta.checker.withholding import withheld_from
from bmeta.folders import files_below
from bmeta.notation.parser import parse_atelier_b
from bmeta.notation.printer import excerpt
from bmeta.notation.syntax import Node, free_in, identifier, split
from bmeta.oracles.substitution import substitute
from bmeta.partition import Partition

sys.path.insert(0, str(Path(__file__).parent))
from recorded_trees import normal_form

SECONDS = 20
GROUPS_OF_PROPERTIES = ("ctx", "lprp", "inprp", "iprp", "aprp", "imlprp", "imprp")
KINDS = ("recorded", "follows", "a type", "not needed", "unrelated", "different")
ABOUT_PROPERTIES = (
    "WellDefinednessConstraints", "WellDefinednessProperties", "ValuesLemmas",
    "InstanciatedConstraintsLemmas",
)  # fmt: skip


def readable(formulas: Sequence) -> list[Node]:
    return [part for f in formulas if isinstance(f, Node) for part in split("and", f)]


def assumable(resolution: Resolution) -> tuple[list[Node], dict[str, tuple[str, ...]]]:
    """Returns what a rule that names every constant may assume, in Atelier B's names."""
    knowledge = Knowledge(scope_of(resolution), Context())
    scope = knowledge.scope
    names = frozenset([*scope.constants, *scope.sets])
    if withheld := withheld_from(knowledge, names, SECONDS):
        scope = withheld.without_them.scope
    written = {
        resolution.symbol(declaration): declaration.name
        for instance in resolution.around.instances
        for declaration in instance.visible.values()
    }
    values = {symbol: identifier(name) for symbol, name in written.items()}
    sets = {written[n]: tuple(map(written.get, own.elements)) for n, own in scope.sets.items()}
    return [substitute(fact.formula, values) for fact in scope.properties if fact.is_read], sets


def follows(goal: Node, hypotheses: list[Node], sets: dict[str, tuple[str, ...]]) -> bool:
    declared = {name: DeclaredSet(elements, "") for name, elements in sets.items()}
    facts = [Fact(formula, "") for formula in (*hypotheses, goal)]
    scope = Scope("", declared, free_in(hypotheses), facts)
    question = Obligation(PARAMETERS, (len(hypotheses),), tuple(range(len(hypotheses))))
    return discharge(Knowledge(scope, Context()), question, SECONDS) == PROVED


def kinds_in(obligation, properties: list[Node], sets: dict) -> Iterator[tuple[str, str]]:
    """Returns the kind, and the text, of each thing that a rule may assume."""
    for name, elements in sets.items():
        recorded = obligation.sets.get(name)
        yield {elements: "recorded", None: "a type"}.get(recorded, "different"), f"SETS {name}"
    shared = [formula for group in obligation.groups for formula in group.hypotheses]
    # The record declares a set also where the component gives it a value, and it is no type.
    valued = [name for name, elements in obligation.sets.items() if not (elements or name in sets)]
    finite = [parse_atelier_b(f"{name} : FIN1({name})") for name in valued]
    hypotheses = readable([*finite, *shared, *obligation.hypotheses])
    known = set(map(normal_form, hypotheses))
    lacking = [formula for formula in properties if normal_form(formula) not in known]
    yield from [("recorded", "")] * (len(properties) - len(lacking))
    if not lacking:
        return
    all_sets = sets | {name: own for name, own in obligation.sets.items() if name not in valued}
    open_goals = [
        readable([*goal.hypotheses, goal.conclusion])
        for goal in obligation.goals
        if not isinstance(goal.conclusion, Node)
        or not follows(goal.conclusion, hypotheses + readable(goal.hypotheses), all_sets)
    ]
    partition = Partition(formula.free for formula in [*hypotheses, *lacking])
    concerned = partition.leaders(name for goal in open_goals for name in free_in(goal))
    for formula in lacking:
        is_related = concerned & partition.leaders(formula.free)
        if obligation.tag in ABOUT_PROPERTIES and not is_related:
            yield "unrelated" if open_goals else "not needed", ""
        else:
            yield (
                "follows" if follows(formula, hypotheses, all_sets) else "different",
                excerpt(formula),
            )


def names_and_literals(formula: Node) -> list[str]:
    return [node.text for node in formula.walk() if node.op in ("id", "number", "string")]


def foreign_property(record, resolution: Resolution) -> Node | None:
    components = {instance.component for instance in resolution.around.instances}
    clauses = (clause for component in components for clause in component.predicates.values())
    written = {tuple(names_and_literals(formula)) for clause in clauses for formula in clause}
    groups = (g for name, g in record.groups.items() if name.split()[0] in GROUPS_OF_PROPERTIES)
    recorded = (formula for group in groups for formula in readable(group.hypotheses))
    return next((f for f in recorded if tuple(names_and_literals(f)) not in written), None)


def resolution_for(record, name: str, folder: Path) -> Resolution:
    """Resolves the component as this folder has it. Raises `NotFound` if it is not as recorded."""
    files = Files()
    resolution = Resolution(Instances(files).of(Use(files.named(name, folder / name))))
    if foreign := foreign_property(record, resolution):
        raise NotFound(f"does not have {excerpt(foreign)}")
    return resolution


def compare(path: Path, sources: Path | None) -> tuple[Counter[str], list[str]]:
    """Returns the counts for one record, and the lines to print."""
    try:
        record = read_obligations(path)
        resolution = resolution_for(record, path.stem, sources or path.parent)
    except DamagedRecord as damage:
        return Counter(damaged=1), [f"damaged    {damage}"]
    except NotFound as cause:
        return Counter(stale=1), [f"stale      {path}: its source {cause}"]
    counts, lines, assumed = Counter(compared=1), [], assumable(resolution)
    for obligation in (obligation for obligation in record.obligations if obligation.goals):
        counts.update(obligations=1, goals=len(obligation.goals))
        for kind, text in kinds_in(obligation, *assumed):
            counts[kind] += 1
            if kind == "different":
                lines.append(f"different  {path}: {obligation.tag} lacks {text}")
    return counts, lines


def main(folder: Path, sources: Path | None = None) -> int:
    paths = sorted(file.path for file in files_below(folder, lambda path: path.suffix == ".pog"))
    counts = Counter[str]()
    for own, lines in pool.in_order(
        lambda path: compare(path, sources),
        [path for path in paths if sources or path.parent.name.lower() == "bdp"],
        workers=2,
        seconds=100 * SECONDS,
        lost=lambda path, cause: (Counter(damaged=1), [f"lost       {path}: it {cause}"]),
    ):
        counts += own
        for line in lines:
            print(line)
    print(
        ", ".join(f"{counts[kind]} {kind}" for kind in ("compared", "stale", "damaged")), "records"
    )
    print(f"{counts['obligations']} obligations, with {counts['goals']} goals")
    print(", ".join(f"{counts[kind]} {kind}" for kind in KINDS))
    return 2 if counts["damaged"] or not paths else 1 if counts["different"] else 0


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        print("usage: python benchmarks/recorded_hypotheses.py FOLDER [SOURCES]", file=sys.stderr)
        sys.exit(2)
    sys.exit(main(*map(Path, sys.argv[1:])))
