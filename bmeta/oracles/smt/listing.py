"""Sets that are listed, counted or applied, and sequences, in the solver's terms."""

from bmeta.notation.syntax import Node
from bmeta.notation.types import INTEGER, PRED, Type, set_of
from bmeta.oracles.smt.script import Rep, Script, SetRep, call, conjunction, disjunction


def listed(script: Script, element: Type, items: list[Rep]) -> SetRep:
    return SetRep(element, lambda x: disjunction([script.equal(x, i) for i in items]), items=items)


def sequence(script: Script, node: Node, *args: Rep) -> SetRep:
    return listed(script, node.type.element, [(str(n), arg) for n, arg in enumerate(args, 1)])


def value_at(script: Script, f: SetRep, x: Rep) -> Rep:
    """Returns some image of x, if it has any."""
    source, target = f.element.args
    types = [set_of(f.element), source]

    def is_an_image(g: SetRep, pair: Rep) -> str:
        chosen = script.apply("apply", types, target, g, pair[0])
        return call("=>", g.has(pair), g.has((pair[0], chosen)))

    if script.first_time("apply", f.element):
        script.assertions.append(script.quantify("forall", [types[0], f.element], is_an_image))
    return script.apply("apply", types, target, f, x)


def size(script: Script, s: SetRep) -> Rep:
    """Returns its length, if it is a sequence."""
    if s.items is not None and all(pair[0] == str(n) for n, pair in enumerate(s.items, 1)):
        return str(len(s.items))
    return script.apply("size", [set_of(s.element)], INTEGER, s)


def sequences(script: Script, node: Node, of: SetRep) -> SetRep:
    def has(s: SetRep) -> str:
        length = size(script, s)
        if length.isdecimal():
            return conjunction([of.has(x) for _, x in s.items or ()])

        def fits(pair: Rep) -> str:
            functional = script.equal(pair[1], value_at(script, s, pair[0]))
            facts = call("<=", "1", pair[0], length), of.has(pair[1]), functional
            return call("=>", s.has(pair), conjunction(facts))

        def filled(place: str) -> str:
            return call(
                "=>", call("<=", "1", place, length), s.has((place, value_at(script, s, place)))
            )

        every = (
            script.quantify("forall", [s.element], fits),
            script.quantify("forall", [INTEGER], filled),
        )
        return conjunction([call(">=", length, "0"), *every])

    return SetRep(node.type.element, has)


def finite_subsets(script: Script, node: Node, of: SetRep) -> SetRep:
    def has(s: SetRep) -> str:
        finite = (
            "true" if s.items is not None else script.apply("finite", [node.type.element], PRED, s)
        )
        return conjunction([finite, script.subset(s, of)])

    return SetRep(node.type.element, has)


def card(script: Script, node: Node, s: SetRep) -> Rep:
    if s.items is None:
        return script.apply("card", [node.args[0].type], INTEGER, s)
    repeats = [listed(script, s.element, s.items[:n]).has(item) for n, item in enumerate(s.items)]
    return call("+", "0", "0", *[call("ite", repeat, "0", "1") for repeat in repeats])


def fold(script: Script, op: str, terms: SetRep) -> Rep:
    """Makes a sum or product an unknown function of its terms, unless all but one are neutral."""
    t, neutral = set_of(terms.element), "0" if op == "SIGMA" else "1"

    def is_known(f: SetRep, *pair: Rep) -> str:
        apart = listed(script, f.element, list(pair))

        def is_neutral(other: Rep) -> str:
            fits = disjunction([apart.has(other), call("=", other[1], neutral)])
            return call("=>", f.has(other), fits)

        premise = conjunction(
            [*map(f.has, pair), script.quantify("forall", [f.element], is_neutral)]
        )
        value = pair[0][1] if pair else neutral
        return call("=>", premise, call("=", script.apply(op, [t], INTEGER, f), value))

    if script.first_time(op, t):
        for types in ([t], [t, terms.element]):
            script.assertions.append(script.quantify("forall", types, is_known))
    return script.apply(op, [t], INTEGER, terms)
