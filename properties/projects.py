"""Small projects, and a plain reading of the reference manual's rules for their names.

Nothing here comes from `bmeta.atelier`. A project is a list of records, and is only written out as
B text for the code under test. Each predicate is `name /= n` with an n of its own, so that n tells
where the name was written.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from bmeta.strategies.tape import decoded

NAMES = ("aa", "bb", "cc", "dd", "ee")
CLAUSES = {
    "concrete constant": "CONSTANTS",
    "abstract constant": "ABSTRACT_CONSTANTS",
    "abstract variable": "VARIABLES",
    "concrete variable": "CONCRETE_VARIABLES",
}
LINKS = {
    "MACHINE": ("SEES", "INCLUDES", "EXTENDS", "USES"),
    "REFINEMENT": ("SEES", "INCLUDES", "EXTENDS"),
    "IMPLEMENTATION": ("SEES", "IMPORTS", "EXTENDS"),
}
OWNS = ("INCLUDES", "EXTENDS", "IMPORTS")
_NAMING_ANOTHER = ("abstraction", "calls", "promotes")
# Ways for an operation to have a name of its own: its header, and a part of its body.
LOCALS = (
    ("{op}({x})", "skip"),
    ("{x} <-- {op}", "skip"),
    ("zz, {x} <-- {op}(yy)", "skip"),
    ("{op}", "ANY zz, {x} WHERE 1 = 1 THEN skip END"),
    ("{op}", "VAR {x} IN skip END"),
    ("{op}", "LET {x} BE {x} = 1 IN skip END"),
    ("{op}", "IF #({x}).({x} = 1) THEN skip END"),
    ("{op}", "PRE {{{x} | {x} = 1}} = {{}} THEN skip END"),
    ("{op}", "Pick({x})"),
)


class Datum(NamedTuple):
    owner: "Component"
    name: str
    sort: str  # a key of CLAUSES, or "scalar parameter"

    @property
    def family(self):
        return self.sort.split()[1]


@dataclass(eq=False)
class Component:
    number: int
    kind: str = "MACHINE"
    abstraction: "Component | None" = None
    links: list = field(default_factory=list)  # each a clause, a prefix and a machine
    data: list = field(default_factory=list)
    bound: str = ""  # in its invariant
    local: str = ""  # in its one operation
    form: tuple = LOCALS[0]
    calls: "Component | None" = None  # the machine whose operation it calls
    promotes: "Component | None" = None

    def __repr__(self):
        return f"C{self.number}"

    def marker(self, name):
        return 100 * (self.number + 1) + NAMES.index(name)

    def linked(self, *clauses):
        return [machine for clause, _, machine in self.links if clause in clauses]

    @property
    def parameters(self):
        own = [datum for datum in self.data if datum.family == "parameter"]
        return self.abstraction.parameters if self.abstraction else own


def through(component, *clauses):
    """Finds what the machines in these clauses offer. A prefix takes variables out of NAMES."""
    return [
        datum
        for clause, prefix, machine in component.links
        if clause in clauses
        for datum in offered(machine)
        if not (prefix and datum.family == "variable")
    ]


def inherited(component):
    return offered(component.abstraction) if component.abstraction else []


def offered(component):
    """Finds a component's data as seen from outside: sections 7.9, 7.14, 7.15, 7.18, 7.19."""
    own = [datum for datum in component.data if datum.family != "parameter"]
    lasting = [datum for datum in inherited(component) if datum.sort.startswith("concrete")]
    return own + through(component, *OWNS) + lasting


def visible(component):
    """Finds what tables C.1 to C.10 make visible to the clauses that can see the most."""
    used = [parameter for machine in component.linked("USES") for parameter in machine.parameters]
    seen = through(component, "SEES", "USES")
    return offered(component) + inherited(component) + seen + used + component.parameters


def homonyms(component):
    """Finds the pairs that sections 7.7 and 7.14 to 7.19 make one datum."""
    outside = through(component, "SEES", *OWNS)
    pairs = [(one, other) for one in inherited(component) for other in component.data + outside]
    if component.kind == "IMPLEMENTATION":
        pairs += [(one, other) for one in component.data for other in outside]
    return [(a, b) for a, b in pairs if (a.name, a.family) == (b.name, b.family)]


def closure(starts, following):
    found = list(starts)
    for one in found:
        found += [other for other in following(one) if other not in found]
    return found


def module(component):
    return closure([component], lambda one: [one.abstraction] if one.abstraction else [])


def around(component):
    return closure([component], lambda one: [m for _, _, m in one.links] + module(one)[1:])


def same_data(datum, root):
    pairs = [pair for component in around(root) for pair in homonyms(component)]
    return frozenset(closure([datum], lambda d: [e for pair in pairs if d in pair for e in pair]))


def is_legal(component):
    """Tells whether it sees no two data of one name (7.26), and links nothing twice (8.3)."""
    seen = {(datum.name, same_data(datum, component)) for datum in visible(component)}
    machines = [machine for _, _, machine in component.links]
    return len(seen) == len(dict(seen)) and len(machines) == len(set(machines))


def with_included(machines):
    return closure(machines, lambda machine: machine.linked(*OWNS))


def seen_from(root):
    direct = [machine for own in module(root) for machine in own.linked("SEES")]
    return with_included(closure(direct, lambda m: m.linked("SEES")) + root.linked("USES"))


def giving_hypotheses(root):
    return with_included(module(root)) + seen_from(root)


def has_a_formal_parameter(machine, root):
    """Tells whether it is in the module, or is seen or used while nothing instantiates it."""
    referred = [other for one in around(root) for other in one.linked("SEES", "USES")]

    def unprefixed(one):
        return [other for clause, prefix, other in one.links if clause in OWNS and not prefix]

    owners = closure(module(root) + referred, unprefixed)
    is_instantiated = any(machine in unprefixed(owner) for owner in owners)
    return machine in module(root) or (machine in referred and not is_instantiated)


def running(root):
    """Finds the components whose operation is, or is called or promoted by, the module's."""
    extended = closure(module(root), lambda one: one.linked("EXTENDS"))
    promoted = [one.promotes for one in extended if one.promotes]
    return closure(extended + promoted, lambda one: [one.calls] if one.calls else [])


def is_local_somewhere(name, root):
    in_operations = any(one.local == name for one in running(root))
    return in_operations or any(one.bound == name for one in giving_hypotheses(root))


def data_named(name, root):
    """Finds the data of this name in the obligations. A parameter that has a value is gone."""
    return {
        same_data(datum, root)
        for one in around(root)
        for datum in one.data
        if datum.name == name
        if datum.family != "parameter" or has_a_formal_parameter(one, root)
    }


def assumable_markers(name, root):
    """Finds the n of each property `name /= n` that a rule of the root may assume."""
    data = data_named(name, root)
    if len(data) != 1 or is_local_somewhere(name, root):
        return set()
    (declarations,) = data
    constraining = [*module(root), *root.linked("USES")]
    owners = {
        datum.owner
        for datum in declarations
        if datum.family != "variable"
        if datum.owner in (giving_hypotheses(root) if datum.family == "constant" else constraining)
    }
    outside = seen_from(root) + with_included(root.linked(*OWNS))
    is_valued_outside = any(d.family == "constant" and d.owner in outside for d in declarations)
    if root.kind == "IMPLEMENTATION" and is_valued_outside:
        owners &= set(outside)  # that the namesake meets the others is what must be proved
    return {owner.marker(name) for owner in owners}


def _try_to_add(component, items, item):
    items.append(item)
    if not is_legal(component):
        items.pop()


def _component(tape, earlier):
    component = Component(len(earlier))
    machines = [one for one in earlier if one.kind == "MACHINE"]
    refinable = [one for one in earlier if one.kind != "IMPLEMENTATION" and not one.linked("USES")]
    if refinable and (kind := tape.below(4)) > 1:
        component.kind = ("REFINEMENT", "IMPLEMENTATION")[kind - 2]
        component.abstraction = refinable[-1 - tape.below(len(refinable))]
        component.links = [link for link in component.abstraction.links if link[0] == "SEES"]
        machines = [m for m in machines if set(around(m)).isdisjoint(module(component))]
    for _ in range(tape.below(4) if machines else 0):
        clause, machine = tape.pick(LINKS[component.kind]), tape.pick(machines[::-1])
        prefix = "pp." if clause in OWNS and tape.below(5) == 4 else ""
        _try_to_add(component, component.links, (clause, prefix, machine))
    sorts = [s for s in CLAUSES if component.kind != "IMPLEMENTATION" or s.startswith("concrete")]
    sorts += [sorts[0]] if component.abstraction else [sorts[0], "scalar parameter"]
    for name in dict.fromkeys(tape.pick(NAMES) for _ in range(tape.below(3))):
        _try_to_add(component, component.data, Datum(component, name, tape.pick(sorts)))
    component.bound = tape.pick(("",) * 25 + NAMES)
    component.local, component.form = tape.pick(("",) * 5 + NAMES), tape.pick(LOCALS)
    component.calls = tape.pick([None, *component.linked("SEES", *OWNS)])
    component.promotes = tape.pick([None, None, *component.linked("INCLUDES", "IMPORTS")])
    return component


def _project(tape):
    components = []
    for _ in range(2 + tape.below(5)):
        component = _component(tape, components)
        if is_legal(component):
            components.append(component)
    return components


def _as_plain_values(component):
    """Describes it so that a failure can be saved, with numbers for the other components."""
    others = {name: getattr(component, name) for name in _NAMING_ANOTHER}
    return {
        **vars(component),
        **{name: other and other.number for name, other in others.items()},
        "links": [(clause, prefix, machine.number) for clause, prefix, machine in component.links],
        "data": [(datum.name, datum.sort) for datum in component.data],
    }


def projects():
    return decoded(lambda tape: [*map(_as_plain_values, _project(tape))], 130)


def root_of(project):
    """Builds the components of a drawn project, and returns the last."""
    built = []
    for values in project:
        built.append(component := Component(**values))
        for name in _NAMING_ANOTHER:
            setattr(component, name, None if values[name] is None else built[values[name]])
        component.links = [(clause, prefix, built[n]) for clause, prefix, n in values["links"]]
        component.data = [Datum(component, *datum) for datum in values["data"]]
    return built[-1]


def text_of(component):
    def marked(data):
        return " & ".join(f"{d.name} /= {component.marker(d.name)}" for d in data)

    def operation_of(machine):
        prefix = next(prefix for _, prefix, linked in component.links if linked is machine)
        return f"{prefix}op{machine.number}"

    clauses = {"REFINES": str(component.abstraction or "")}
    for clause in LINKS[component.kind]:
        clauses[clause] = ", ".join(
            f"{prefix}{machine}" + _bracketed(["7" for _ in machine.parameters if own in OWNS])
            for own, prefix, machine in component.links
            if own == clause
        )
    for sort, clause in CLAUSES.items():
        clauses[clause] = ", ".join(datum.name for datum in component.data if datum.sort == sort)
    clauses["CONSTRAINTS"] = marked(d for d in component.data if d.family == "parameter")
    clauses["PROPERTIES"] = marked(d for d in component.data if d.family == "constant")
    quantified = f"!{component.bound}.({component.bound} = 1 => 1 = 1)" if component.bound else ""
    clauses["INVARIANT"] = " & ".join(filter(None, [marked(visible(component)), quantified]))
    clauses["PROMOTES"] = operation_of(component.promotes) if component.promotes else ""
    header, body = (
        part.format(op=f"op{component.number}", x=component.local or "xx")
        for part in component.form
    )
    call = operation_of(component.calls) if component.calls else "skip"
    clauses["OPERATIONS"] = f"idle{component.number} = skip; {header} = BEGIN {body}; {call} END"
    clauses["DEFINITIONS"] = "Pick(vv) == ANY vv WHERE vv = 1 THEN skip END"
    parameters = _bracketed([parameter.name for parameter in component.parameters])
    written = " ".join(f"{keyword} {text}" for keyword, text in clauses.items() if text)
    return f"{component.kind} {component}{parameters} {written} END"


def _bracketed(items):
    return f"({', '.join(items)})" if items else ""
