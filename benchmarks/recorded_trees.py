"""Compares our trees of the static clauses with those that Atelier B recorded.

    python benchmarks/recorded_trees.py FOLDER

Each `bdp/*.bxml` below the folder is compared with its source, conjunct by conjunct and in order.
So are the declarations and the links. The exit status is 1 if anything differs, and 2 if a record
is damaged or there is none. A stale record is counted apart: see `recorded_sources.py`.

Two trees are equal if they differ only in these ways:

- how a chain of `&`, or one of `or`, is grouped;
- a pair is written with `,` or with `|->`;
- one says which `-` or `*` it is, of integers or of sets, and the other leaves that to the types;
- the sign of a literal is part of it, or an operator before it;
- Atelier B has put in CONSTRAINTS that a set parameter is finite and not empty.

The grouping of every other operator counts, and so do the names of bound variables.
"""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from pathlib import Path

from bmeta import pool
from bmeta.atelier.project.component import Component
from bmeta.atelier.project.files import Files
from bmeta.atelier.records import DamagedRecord, Formula, SyntaxTree, read_syntax_tree
from bmeta.folders import files_below
from bmeta.notation.printer import print_node
from bmeta.notation.syntax import Node, balanced, split

sys.path.insert(0, str(Path(__file__).parent))
from recorded_sources import source_of, written_predicates

SAME_AS = {
    "comma": "pair",
    "subtract": "minus",
    "difference": "minus",
    "multiply": "times",
    "product": "times",
}


def normal_form(node: Node) -> Node:
    """The reader of records already gives a literal's sign as an operator."""
    if node.op in ("and", "or"):
        return balanced(node.op, [normal_form(operand) for operand in split(node.op, node)])
    args = tuple([normal_form(arg) for arg in node.args])
    return Node(SAME_AS.get(node.op, node.op), args, node.text, node.bound)


def shown(formula: Formula | None) -> str:
    if isinstance(formula, Node):
        return print_node(normal_form(formula))
    return formula.cause if formula else "(nothing)"


def aligned(ours: Sequence[Node], theirs: Sequence[Formula]) -> Iterator[tuple]:
    """Pairs of conjuncts in normal form, with None where one side has no partner."""
    left = [normal_form(conjunct) for node in ours for conjunct in split("and", node)]
    right = [normal_form(f) if isinstance(f, Node) else f for f in theirs]
    for _, start, end, first, last in SequenceMatcher(None, left, right, False).get_opcodes():
        yield from zip_longest(left[start:end], right[first:last])


def declarations(component: Component, tree: SyntaxTree) -> dict[str, tuple[list, list]]:
    """Ours and theirs. Only the order of parameters and of elements has a meaning."""

    def links(found: Sequence) -> list[tuple]:
        return sorted((n.clause, n.prefix, n.name, *map(shown, n.actuals)) for n in found)

    constants = tree.concrete_constants + tree.abstract_constants
    variables = tree.concrete_variables + tree.abstract_variables
    return {
        "parameters": (list(component.parameters), list(tree.parameters)),
        "sets": (sorted(component.sets.items()), sorted(tree.sets.items())),
        "constants": (sorted(component.constants), sorted(constants)),
        "variables": (sorted(component.variables), sorted(variables)),
        "links": (links(component.links), links(tree.links)),
    }


def differences(component: Component, tree: SyntaxTree, counts: Counter[str]) -> Iterator[str]:
    """Also adds to the counts."""
    for what, (ours, theirs) in declarations(component, tree).items():
        if ours != theirs:
            counts["different declarations"] += 1
            yield f"{what}\n  bmeta      {ours}\n  Atelier B  {theirs}"
    for clause, recorded in written_predicates(tree).items():
        if clause not in component.predicates:
            continue
        pairs = list(aligned(component.predicates[clause], recorded))
        if pairs:
            counts["clauses"] += 1
        for ours, theirs in pairs:
            if theirs is not None and not isinstance(theirs, Node):
                counts["unsupported"] += 1
            elif ours == theirs:
                counts["equal"] += 1
            else:
                counts["different"] += 1
                yield f"{clause}\n  bmeta      {shown(ours)}\n  Atelier B  {shown(theirs)}"


def records_below(folder: Path) -> list[Path]:
    def is_a_record(path: Path) -> bool:
        return path.suffix == ".bxml" and path.parent.name.lower() == "bdp"

    return sorted(file.path for file in files_below(folder, is_a_record) if is_a_record(file.path))


def compare(record: Path, files: Files, counts: Counter[str]) -> None:
    try:
        tree = read_syntax_tree(record)
    except DamagedRecord as damage:
        counts["damaged"] += 1
        print(f"damaged    {damage}")
        return
    source = source_of(record, tree)
    if source.path is None:
        counts["stale"] += 1
        print(f"stale      {record}: {source.remark}")
        return
    if source.remark:
        counts["copies"] += 1
        print(f"copy       {source.path}: {source.remark}")
    component = files.read(source.path)
    found = list(differences(component, tree, counts))
    for difference in found:
        print(f"different  {source.path}: {difference}")
    if found:
        for gap in component.gaps:
            print(f"  not read   {gap}")


def main(folder: Path) -> int:
    sys.setrecursionlimit(max(sys.getrecursionlimit(), pool.RECURSION_LIMIT))
    records, files, counts = records_below(folder), Files([folder]), Counter[str]()
    for record in records:
        compare(record, files, counts)
    print(
        f"{len(records)} records: {len(records) - counts['stale'] - counts['damaged']} compared"
        f" ({counts['copies']} with a copy), {counts['stale']} stale, {counts['damaged']} damaged"
    )
    print(
        f"{counts['clauses']} clauses, {counts['equal'] + counts['different']} conjuncts compared:"
        f" {counts['equal']} equal, {counts['different']} different"
    )
    print(f"{counts['unsupported']} conjuncts unsupported")
    print(f"{counts['different declarations']} lists of declarations or links different")
    if counts["damaged"] or not records:
        return 2
    return 1 if counts["different"] or counts["different declarations"] else 0


if __name__ == "__main__":
    if len(sys.argv) != 2:
        print("usage: python benchmarks/recorded_trees.py FOLDER", file=sys.stderr)
        sys.exit(2)
    sys.exit(main(Path(sys.argv[1])))
