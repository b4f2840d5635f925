"""Which source a recorded syntax tree was made from. The scripts that compare records share this.

Atelier B keeps two copies of what it last read, laid out anew: `bdp/expand_src/` with the
definitions, and `bdp/src/` with them expanded. A source fits a record if, clause by clause, it has
the record's names and literals in the record's order. An original is preferred, unless a symbol of
its static clauses differs from the copy.

Only the lexer is used, so that a fault in bmeta's grouping or expansion cannot make a record look
stale. The use of a definition matches any text.
"""

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from bmeta.atelier.records import Formula, SyntaxTree, UnsupportedFormula
from bmeta.folders import files_below
from bmeta.notation.lexer import ATELIER_B, NESTING, Token, tokenize
from bmeta.notation.parser import parse
from bmeta.notation.printer import print_node
from bmeta.notation.source import Unreadable, read_file, with_plain_line_ends

LINKS = ("REFINES", "INCLUDES", "EXTENDS", "IMPORTS", "SEES", "USES")
PREDICATES = ("CONSTRAINTS", "PROPERTIES", "VALUES", "INVARIANT", "ASSERTIONS")
DECLARATIONS = (
    "SETS", "CONCRETE_CONSTANTS", "ABSTRACT_CONSTANTS", "CONCRETE_VARIABLES", "ABSTRACT_VARIABLES",
)  # fmt: skip
STATIC = (*LINKS, *DECLARATIONS, *PREDICATES)
OTHER_CLAUSES = (
    "DEFINITIONS", "PROMOTES", "INITIALISATION", "INITIALIZATION", "OPERATIONS", "LOCAL_OPERATIONS",
    "EVENTS",
)  # fmt: skip
SYNONYMS = {
    "CONSTANTS": "CONCRETE_CONSTANTS",
    "VISIBLE_CONSTANTS": "CONCRETE_CONSTANTS",
    "HIDDEN_CONSTANTS": "ABSTRACT_CONSTANTS",
    "VARIABLES": "ABSTRACT_VARIABLES",
    "VISIBLE_VARIABLES": "CONCRETE_VARIABLES",
    "HIDDEN_VARIABLES": "ABSTRACT_VARIABLES",
}
SUFFIXES = (".mch", ".ref", ".imp", ".sys")
COPIES = ("expand_src", "src")

Clauses = dict[str, list[Token]]


class Source(NamedTuple):
    path: Path | None  # None if the record is stale
    remark: str = ""  # why it is stale, or why this is not the original


def written_predicates(tree: SyntaxTree) -> dict[str, list[Formula]]:
    """Without what Atelier B puts at the start of CONSTRAINTS for each set parameter."""
    constraints = list(tree.predicates["CONSTRAINTS"])
    for name in filter(str.isupper, tree.parameters):
        older = [parse(f"{name} : FIN1({name})")]
        newer = [parse(f"{name} : FIN({name})"), parse(f"not({name} = {{}})")]
        for added in (older, newer, newer[1:]):
            if constraints[: len(added)] == added:
                del constraints[: len(added)]
                break
    return tree.predicates | {"CONSTRAINTS": constraints}


def clauses_of(path: Path) -> Clauses:
    """Raises `Unreadable`."""
    tokens = list(tokenize(with_plain_line_ends(read_file(path)[1]), ATELIER_B))
    clauses: Clauses = defaultdict(list)
    current, loops = "", 0
    for token in tokens[:-1]:  # without the last END
        keyword = SYNONYMS.get(token.text, token.text)
        if keyword == "WHILE":
            loops += 1
        if keyword == "INVARIANT" and loops:
            loops -= 1
        elif keyword in (*STATIC, *OTHER_CLAUSES):
            current = keyword
        else:
            clauses[current].append(token)
    return clauses


def words(token: Token) -> list[str]:
    """The names or the literal that it is. The lexer joins some dotted names and not others."""
    if token.kind == "NAME":
        return token.text.split(".")
    if token.kind == "NUMBER":
        is_hexadecimal = token.text.lower().startswith("0x")
        return [str(int(token.text, 16)) if is_hexadecimal else token.text.lstrip("0") or "0"]
    return [token.text] if token.kind == "STRING" or token.text in ("TRUE", "FALSE") else []


def symbols(token: Token) -> list[str]:
    return ["[", "]"] if token.text == "<>" else words(token) or [token.text]


def stretches(tokens: list[Token], other: list[Token], has_definitions: bool) -> list[list[Token]]:
    """Between the uses of definitions. A name that the other text lacks is taken for one."""
    known = {word for token in other for word in words(token)}
    found: list[list[Token]] = [[]]
    level, follows_a_use = 0, False
    for token in tokens:
        if level or (follows_a_use and token.text == "("):
            level, follows_a_use = level + NESTING.get(token.kind, 0), False
        elif has_definitions and token.kind == "NAME" and not known.issuperset(words(token)):
            found.append([])
            follows_a_use = True
        else:
            found[-1].append(token)
            follows_a_use = False
    return found


def matches(tokens: list[Token], other: list[Token], has_definitions: bool, exact: bool) -> bool:
    """In all symbols if `exact`, and otherwise in names and literals."""
    parts = symbols if exact else words

    def text(run: list[Token]) -> str:
        return "".join(f"\n{part}\n" for token in run for part in parts(token))

    rest = text(other)
    first, *later = map(text, stretches(tokens, other, has_definitions))
    if not later or not rest.startswith(first):
        return rest == first
    rest = rest.removeprefix(first)
    for stretch in later[:-1]:
        if (place := rest.find(stretch)) < 0:
            return False
        rest = rest[place + len(stretch) :]
    return rest.endswith(later[-1])


def recorded_clauses(tree: SyntaxTree) -> Clauses:
    """Except those that hold a formula that bmeta cannot read."""
    items: dict[str, list[str | Formula]] = {clause: [] for clause in STATIC}
    for link in tree.links:
        items[link.clause] += [link.prefix + link.name, *link.actuals]
    for name, elements in tree.sets.items():
        items["SETS"] += [name, *elements]
    for clause in DECLARATIONS[1:]:
        items[clause] += getattr(tree, clause.lower())
    for clause, formulas in written_predicates(tree).items():
        items[clause] += formulas
    texts = {
        clause: " ".join(item if isinstance(item, str) else print_node(item) for item in found)
        for clause, found in items.items()
        if not any(isinstance(item, UnsupportedFormula) for item in found)
    }
    return {clause: list(tokenize(text, ATELIER_B)) for clause, text in texts.items()}


def misfit(source: Clauses, record: Clauses) -> str:
    """The first clause whose names and literals are not those recorded."""
    for clause, tokens in record.items():
        if not matches(source[clause], tokens, bool(source["DEFINITIONS"]), exact=False):
            return clause
    return ""


def is_unchanged(original: Clauses, copy: Clauses) -> bool:
    is_expanded = bool(original["DEFINITIONS"]) and not copy["DEFINITIONS"]
    compared = STATIC if is_expanded else (*STATIC, "DEFINITIONS")
    return all(matches(original[c], copy[c], is_expanded, exact=True) for c in compared)


def sources_named(name: str, folder: Path) -> dict[Path, Clauses]:
    """Below the folder, nearest first, and not in a `bdp` or in another project."""

    def is_wanted(path: Path) -> bool:
        return path.stem == name and path.suffix.lower() in SUFFIXES

    def enters(below: Path) -> bool:
        return below.name.lower() != "bdp" and not (below / "bdp").is_dir()

    paths = [file.path for file in files_below(folder, is_wanted, enters) if not file.trouble]
    found = {}
    for path in sorted(paths, key=lambda path: (len(path.parts), path)):
        try:
            found[path] = clauses_of(path)
        except Unreadable:
            continue
    return found


def source_of(record: Path, tree: SyntaxTree) -> Source:
    """`tree` was read from `record`, a `.bxml` in a project's `bdp`."""
    database, recorded = record.parent, recorded_clauses(tree)
    originals = sources_named(tree.name, database.parent)
    copies: dict[Path, Clauses] = {}
    for folder in COPIES:
        copies |= sources_named(tree.name, database / folder)
    copy = next((path for path in copies if not misfit(copies[path], recorded)), None)
    for path, original in originals.items():
        if not misfit(original, recorded) and (not copy or is_unchanged(original, copies[copy])):
            return Source(path)
    if copy:
        return Source(copy, "the original has changed" if originals else "there is no original")
    for path, source in (originals | copies).items():
        return Source(None, f"{misfit(source, recorded)} has other names or literals in {path}")
    return Source(None, "it has no source")
