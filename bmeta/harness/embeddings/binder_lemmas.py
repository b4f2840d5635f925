"""What each operation on binders must give, and the arguments that are likely to show a slip."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from bmeta.harness.embeddings.b_formulas import ClashingFormulas
from bmeta.harness.embeddings.conventions import INDEXES, Conventions
from bmeta.harness.embeddings.named_terms import BOUNDARIES, NamedTerms
from bmeta.harness.embeddings.shrinking import places, with_part, without_variable
from bmeta.harness.embeddings.trees import hinted
from bmeta.notation.syntax import Node, identifier, is_predicate, make, with_scopes
from bmeta.notation.types import PRED
from bmeta.oracles import binding
from bmeta.oracles.binding import free_occurrences, loose, nameless, place_of, variables_of
from bmeta.oracles.substitution import substitute

Terms = NamedTerms | ClashingFormulas
# The kinds of arguments and of results.
TERM, VARIABLE, DECLARATION, NUMBER, TRUTH = "term", "variable", "declaration", "number", "truth"
PAIRS, VARIABLES, DECLARATIONS, VALUES = "pairs", "variables", "declarations", "values"


class Unfit(Exception):
    """These arguments are outside what the lemma speaks of."""


class Lemma(NamedTuple):
    name: str
    statement: str
    operation: str
    takes: tuple[str, ...]
    gives: str
    draw: Callable[[Terms], list[Any]]
    expected: Callable[..., Any]  # of the conventions and the arguments; may raise `Unfit`
    # Further terms that must have a type together with the arguments.
    typed_with: Callable[..., list[Node]] = lambda *_: []


class AnyBut(NamedTuple):
    """Stands for any variable but these, as the expected value of a fresh one."""

    names: set[str]


def _require(holds: object) -> None:
    if not holds:
        raise Unfit


def _can_be_named(variable: Node, conventions: Conventions) -> bool:
    """Tells whether an argument can name it: a locally nameless loose index has no name."""
    return conventions.variables == INDEXES or place_of(variable.text) is None


def _some_variables(terms: Terms, term: Node, count: int) -> list[Node]:
    """Picks different variables, mostly among those that are free in the term."""
    occurring = [x for x in free_occurrences(term) if _can_be_named(x, terms.conventions)]
    chosen: dict[str, Node] = {}
    while not chosen or (len(chosen) < count and terms.random.random() < 0.9):
        is_occurring = occurring and terms.random.random() < 0.8
        variable = terms.random.choice(occurring) if is_occurring else terms.free_variable()
        if _can_be_named(variable, terms.conventions):
            chosen[variable.text] = variable
    return list(chosen.values())


def _value_for(terms: Terms, variable: Node) -> Node:
    return terms.expression(terms.type_of(variable), terms.random.choice((0, 1, 2)))


def _substitution(terms: Terms) -> list[Any]:
    term = terms.term()
    variables = _some_variables(terms, term, terms.random.choice((1, 1, 2, 2, 3, 4)))
    values = [_value_for(terms, variable) for variable in variables]
    if terms.random.random() < 0.25 and len(set(map(terms.type_of, variables))) == 1:
        values = [*variables[1:], variables[0]]  # a swap, or a longer cycle
    return [[[*pair] for pair in zip(variables, values, strict=True)], term]


def _one_substitution(terms: Terms) -> list[Any]:
    (pair, *_), term = _substitution(terms)
    return [*pair, term]


def _substituted(_: Conventions, pairs: Sequence[Sequence[Node]], term: Node) -> Node:
    values = {variable.text: value for variable, value in pairs}
    _require(len(values) == len(pairs) and not any(map(is_predicate, values.values())))
    return substitute(term, values)


def _equations(pairs: Sequence[Sequence[Node]], term: Node) -> list[Node]:
    occurring = {variable.text: variable for variable in free_occurrences(term)}
    return [make("equal", occurring[x.text], value) for x, value in pairs if x.text in occurring]


def _free_variables(conventions: Conventions, term: Node) -> set[str]:
    return {x.text for x in free_occurrences(term) if _can_be_named(x, conventions)}


def _with_binders_renamed(terms: Terms, node: Node) -> Node:
    """Gives an α-variant. A name often keeps its first letter, and changes its suffix."""
    node = node.map(lambda arg: _with_binders_renamed(terms, arg))
    for place, variable in enumerate(variables_of(node)):
        alike = [name for name in terms.names if name[0] == variable.text[0]]
        name = terms.random.choice(alike if alike and terms.random.random() < 0.7 else terms.names)
        name = hinted(name, terms.random.getrandbits(40)) if terms.conventions.has_indexes else name
        if name not in node.bound and name not in node.free:
            args = tuple(
                substitute(arg, {variable.text: replace(variable, text=name)}) for arg in node.args
            )
            node = replace(
                node, args=args, bound=(*node.bound[:place], name, *node.bound[place + 1 :])
            )
    return node


def _of_another_type(terms: Terms, binder: Node) -> Node | None:
    """Changes the type of one of a Forall's variables, if that one does not occur."""
    types, place = list(binder.bound_types), terms.random.randrange(len(binder.bound))
    if binder.op != "forall" or binder.bound[place] in binder.args[0].free:
        return None
    types[place] = terms.type_of(terms.free_variable())
    names = list(binder.bound)
    names[place] = names[place] if terms.conventions.has_indexes else "w"
    return replace(binder, bound=tuple(names), bound_types=tuple(types))


def _slips(terms: Terms, term: Node) -> Iterator[Node]:
    """Gives terms in which one variable, or all of one binder, may mean something else."""
    parts = list(zip(places(term), with_scopes(term), strict=True))
    for path, (part, scope) in terms.random.sample(parts, len(parts)):
        if part.op == "id":
            others = [identifier(name, t) for name, t in scope.items()] * 3
            fitting = [x for x in [*others, terms.free_variable()] if x.type == part.type]
            yield with_part(term, path, terms.random.choice(fitting or [part]))
        elif part.bound_types and (unused := _of_another_type(terms, part)):
            yield with_part(term, path, unused)
        elif part.bound[1:] and terms.random.random() < 0.5:
            turned = replace(part, bound=part.bound[::-1], bound_types=part.bound_types[::-1])
            yield with_part(term, path, turned)
        elif part.bound and not terms.conventions.has_indexes:
            if (name := terms.random.choice(terms.names)) not in part.bound:
                yield with_part(term, path, replace(part, bound=(name, *part.bound[1:])))
        elif part.op == "forall" and part.bound[1:]:
            yield with_part(term, path, without_variable(part, 0))


def _variants(terms: Terms) -> list[Any]:
    return [term := terms.term(), _with_binders_renamed(terms, term)]


def _near_misses(terms: Terms) -> list[Any]:
    term = terms.term()
    variant = _with_binders_renamed(terms, term) if terms.random.random() < 0.5 else term
    different = (slip for slip in _slips(terms, variant) if nameless(slip) != nameless(term))
    return terms.random.sample([term, next(different, term)], 2)


def _are_alike(wanted: bool) -> Callable[[Conventions, Node, Node], bool]:
    def expected(_: Conventions, one: Node, other: Node) -> bool:
        _require((nameless(one) == nameless(other)) == wanted)
        return wanted

    return expected


def _shift(terms: Terms) -> list[Any]:
    term, random = terms.term(), terms.random
    loose_places = [p for x in term.free if (p := place_of(x)) is not None]
    room = min(loose_places, default=3)
    far = random.choice(BOUNDARIES) + random.randint(-4, 1)
    return [term, random.choice((1, 1, 2, 3, 0, -room, -min(room, 1), far))]


def _shifted(_: Conventions, term: Node, by: int) -> Node:
    try:
        return binding.shifted(term, by)
    except ValueError:
        raise Unfit from None


def _lift(terms: Terms) -> list[Any]:
    term = terms.term()
    (near,) = _some_variables(terms, term, 1)
    cutoff = max((place_of(near.text) or 0) + terms.random.randint(-1, 1), 0)
    return [term, identifier(loose(cutoff))]


def _lifted(_: Conventions, term: Node, cutoff: Node) -> Node:
    lowest = place_of(cutoff.text) or 0
    raised = (x for x in free_occurrences(term) if (place_of(x.text) or 0) >= lowest)
    return substitute(term, {x.text: binding.shifted(x, 1) for x in raised})


def _quantification(terms: Terms) -> list[Any]:
    count = terms.random.choice((1, 2, 2, 3, 4)) if terms.conventions.binds_many else 1
    return [_some_variables(terms, body := terms.predicate(), count), body]


def _one_quantification(terms: Terms) -> list[Any]:
    (variable, *_), body = _quantification(terms)
    return [variable, body]


def _quantified(conventions: Conventions, variables: Sequence[Node], body: Node) -> Node:
    _require(
        variables and is_predicate(body) and len({x.text for x in variables}) == len(variables)
    )
    _require("forall" not in conventions.lacking)
    return binding.quantified(variables, body, is_typed=variables[0].type != PRED)


def _instantiation(terms: Terms) -> list[Any]:
    forall, share = terms.forall(), terms.random.choice((0.3, 0.6, 0.6, 1))
    chosen = [x if terms.random.random() < share else None for x in variables_of(forall)]
    return [forall, [variable and _value_for(terms, variable) for variable in chosen]]


def _one_instantiation(terms: Terms) -> list[Any]:
    body = terms.predicate()
    (variable,) = _some_variables(terms, body, 1)
    forall = binding.quantified([variable], body, variable.type != PRED)
    return [forall, _value_for(terms, variable)]


def _instantiated(_: Conventions, forall: Node, values: Sequence[Node | None]) -> Node:
    _require(forall.op == "forall" and len(values) == len(forall.bound))
    _require(not any(map(is_predicate, filter(None, values))))
    return binding.instantiated(forall, values)


def _of_the_variables_types(forall: Node, values: Sequence[Node | None]) -> list[Node]:
    """States, under new names, that each value has the type of its variable."""
    apart = [replace(x, text=f"{x.text}?") for x in variables_of(forall)]
    body = substitute(forall.args[0], dict(zip(forall.bound, apart, strict=True)))
    pairs = zip(apart, values, strict=True)
    return [body, *(make("equal", variable, value) for variable, value in pairs if value)]


LEMMAS = (
    Lemma(
        "substitute_all_is_simultaneous_and_captures_nothing",
        "Each value replaces its free variable, all at once, and no binder takes a name of a value",
        "substitute_all", (PAIRS, TERM), TERM, _substitution, _substituted, _equations,
    ),
    Lemma(
        "substitute_captures_nothing",
        "The value replaces the free variable, and no binder takes a name of the value",
        "substitute", (VARIABLE, TERM, TERM), TERM, _one_substitution,
        lambda c, x, value, term: _substituted(c, [(x, value)], term),
        lambda x, value, term: _equations([(x, value)], term),
    ),
    Lemma(
        "free_variables_are_those_that_no_binder_hides",
        "A variable is listed if it occurs outside every binder of its name",
        "free_variables", (TERM,), VARIABLES, lambda terms: [terms.term()], _free_variables,
    ),
    Lemma(
        "not_free_looks_through_no_binder",
        "A variable is not free if each of its occurrences is under a binder of its name",
        "not_free", (VARIABLE, TERM), TRUTH,
        lambda terms: [*_some_variables(terms, term := terms.term(), 1), term],
        lambda _, x, term: x.text not in term.free,
    ),
    Lemma(
        "fresh_index_is_free_in_none_of_its_terms",
        "The variable is free in neither term, even if they hold the names that it gave before",
        "fresh_index", (TERM, TERM), VARIABLE, lambda terms: [terms.term(), terms.term()],
        lambda c, one, other: AnyBut(_free_variables(c, one) | _free_variables(c, other)),
    ),
    Lemma(
        "alpha_equal_tells_binders_apart",
        "Terms are not equal if a variable means another binder in one than in the other",
        "alpha_equal", (TERM, TERM), TRUTH, _near_misses, _are_alike(False),
    ),
    Lemma(
        "alpha_equal_ignores_bound_names",
        "Terms are equal if they differ only in the names of bound variables",
        "alpha_equal", (TERM, TERM), TRUTH, _variants, _are_alike(True),
    ),
    Lemma(
        "shift_adds_to_loose_indexes_only",
        "The number is added to each index that points beyond all the binders above it",
        "shift", (TERM, NUMBER), TERM, _shift, _shifted,
    ),
    Lemma(
        "lift_raises_loose_indexes_from_the_cutoff",
        "One is added to each loose index from the cut-off up, however large",
        "lift", (TERM, VARIABLE), TERM, _lift, _lifted,
    ),
    Lemma(
        "quantify_binds_in_order",
        "The Forall binds just these variables, in this order, and each other keeps its meaning",
        "quantify", (DECLARATIONS, TERM), TERM, _quantification, _quantified,
        lambda variables, _: list(variables),
    ),
    Lemma(
        "bind_forall_binds_one_variable",
        "The Forall binds just this variable, and each other keeps its meaning",
        "bind_forall", (DECLARATION, TERM), TERM, _one_quantification,
        lambda c, x, body: _quantified(c, [x], body), lambda x, _: [x],
    ),
    Lemma(
        "instantiate_some_reads_its_values_outside",
        "The variables that get a value go, and the others stay bound and capture nothing",
        "instantiate_some", (TERM, VALUES), TERM, _instantiation, _instantiated,
        _of_the_variables_types,
    ),
    Lemma(
        "instantiate_reads_its_value_outside",
        "The value replaces the bound variable, and no inner binder takes a name of the value",
        "instantiate", (TERM, TERM), TERM, _one_instantiation,
        lambda c, forall, value: _instantiated(c, forall, [value]),
        lambda forall, value: _of_the_variables_types(forall, [value]),
    ),
)  # fmt: skip
