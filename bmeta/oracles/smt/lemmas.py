"""Facts about the operators that Z3 sees only as unknown functions.

Each is a B rule, true wherever it is defined, and a property tests each against the evaluator. Its
triggers, before the colon, say for which terms it is stated. `card(a)` as a trigger also stands for
a set whose finiteness is in question. One without triggers is stated only on request.
"""

from typing import NamedTuple


class Lemma(NamedTuple):
    triggers: str
    statement: str


def _counted(term: str, size: str) -> str:
    return f"(finite({term}) & card({term}) = {size})"


def _no_larger(term: str, than: str) -> str:
    return f"finite({than}) => finite({term}) & card({term}) <= card({than})"


def _one_to_one(term: str, other: str) -> str:
    return (
        f"(finite({term}) <=> finite({other})) & (finite({other}) => card({term}) = card({other}))"
    )


def _sized(term: str, size: str) -> Lemma:
    return Lemma(term, f"sequence({term}) & size({term}) = {size}")


def _measure(term: str, statement: str) -> Lemma:
    return Lemma(f"card({term})", statement)


_AT_MOST_ONE = "!(x,y).(x : a & y : a => x = y)"
_BOTH_FINITE = "finite(a) & finite(b)"

LEMMAS: dict[str, Lemma] = {
    "card_of_empty": _measure("a", "card(a) >= 0 & ((card(a) = 0) <=> (a = {}))"),
    "card_of_one_more": Lemma("", r"finite(a) & b /: a => " + _counted(r"a \/ {b}", "card(a) + 1")),
    "card_of_one": _measure("a", f"{_AT_MOST_ONE} <=> (finite(a) & card(a) <= 1)"),
    "card_monotone": Lemma(
        "card(a), card(b)",
        "finite(b) & a <: b => finite(a) & card(a) <= card(b) & (card(a) = card(b) => b <: a)",
    ),
    "finite_is_bounded": _measure("a", "finite(a) <=> #(m,n).(!x.(x : a => m <= x & x <= n))"),
    "finite_union": _measure(r"a \/ b", rf"finite(a \/ b) <=> ({_BOTH_FINITE})"),
    "card_of_union": _measure(
        r"a \/ b",
        rf"{_BOTH_FINITE} => finite(a /\ b) & "
        + _counted(r"a \/ b", r"card(a) + card(b) - card(a /\ b)"),
    ),
    "finite_inter": _measure(r"a /\ b", r"finite(a) or finite(b) => finite(a /\ b)"),
    "card_of_difference": _measure(
        "a - b", r"finite(a) => finite(a /\ b) & " + _counted("a - b", r"card(a) - card(a /\ b)")
    ),
    "finite_difference": _measure("a - b", "finite(a - b) & finite(b) => finite(a)"),
    "card_of_interval": _measure("a..b", "finite(a..b) & (a <= b + 1 => card(a..b) = b + 1 - a)"),
    "card_of_bool": _measure("BOOL", _counted("BOOL", "2")),
    **{
        f"card_of_{name.lower()}": _measure(name, _counted(name, size))
        for name, size in (
            ("NAT", "MAXINT + 1"),
            ("NAT1", "MAXINT"),
            ("INT", "MAXINT + 1 - MININT"),
        )
    },
    "finite_product": _measure(
        "a * b", f"finite(a * b) <=> (({_BOTH_FINITE}) or a = {{}} or b = {{}})"
    ),
    "card_of_product": _measure(
        "a * b", f"{_BOTH_FINITE} => {_counted('a * b', 'card(a) * card(b)')}"
    ),
    **{
        f"card_of_{name.lower()}": _measure(
            f"{name}(a)",
            f"(finite({name}(a)) <=> finite(a))"
            f" & (finite(a) => card({name}(a)) = 2 ** card(a) - {less})",
        )
        for name, less in (("POW", 0), ("FIN", 0), ("POW1", 1), ("FIN1", 1))
    },
    **{
        f"card_of_{name}": _measure(term, f"{_BOTH_FINITE} => {_counted(term, size)}")
        for name, term, size in (
            ("relations", "a <-> b", "2 ** (card(a) * card(b))"),
            ("total_functions", "a --> b", "card(b) ** card(a)"),
            ("partial_functions", "a +-> b", "(card(b) + 1) ** card(a)"),
            ("parallel_product", "(a || b)", "card(a) * card(b)"),
        )
    },
    "finite_relation": _measure("a", "finite(a) <=> (finite(dom(a)) & finite(ran(a)))"),
    **{
        name: lemma
        for side, inverse in (("dom", "a"), ("ran", "a~"))
        for name, lemma in {
            f"card_of_{side}": _measure(f"{side}(a)", _no_larger(f"{side}(a)", "a")),
            f"card_of_{side}_one_to_one": _measure(
                f"{side}(a)", f"function({inverse}) => {_one_to_one(f'{side}(a)', 'a')}"
            ),
            f"card_of_{side}_exact": _measure(
                f"{side}(a)", f"card({side}(a)) = card(a) => function({inverse})"
            ),
        }.items()
    },
    "card_of_inverse": _measure("a~", _one_to_one("a~", "a")),
    "card_of_identity": _measure("id(a)", _one_to_one("id(a)", "a")),
    "card_of_image": _measure("a[b]", _no_larger("a[b]", "a")),
    "card_of_image_of_function": _measure("a[b]", f"function(a) => ({_no_larger('a[b]', 'b')})"),
    **{
        f"card_of_{name}": _measure(
            term, f"{_BOTH_FINITE} => finite({term}) & card({term}) <= {most}"
        )
        for name, term, most in (
            ("override", "a <+ b", "card(a) + card(b)"),
            ("direct_product", "a >< b", "card(a) * card(b)"),
            ("composition", "(a ; b)", "card(a) * card(b)"),
        )
    },
    "card_of_part_of_function": _measure("s <| r", f"function(r) => ({_no_larger('s <| r', 's')})"),
    "card_of_part_of_injection": _measure(
        "r |> s", f"function(r~) => ({_no_larger('r |> s', 's')})"
    ),
    "empty_is_finite": Lemma("FIN(a)", "{} : FIN(a)"),
    **{
        f"card_of_{name}": _measure(
            kept,
            f"finite(r) => finite({rest}) & {_counted(kept, f'card(r) - card({rest})')}",
        )
        for name, kept, rest in (
            ("dom_restriction", "s <| r", "s <<| r"),
            ("dom_subtraction", "s <<| r", "s <| r"),
            ("ran_restriction", "r |> s", "r |>> s"),
            ("ran_subtraction", "r |>> s", "r |> s"),
        )
    },
    "card_of_sequence": _measure("a", f"sequence(a) => {_counted('a', 'size(a)')}"),
    "constant_functions_exist": Lemma("a --> b", "a = {} or b /= {} => #f.(f : a --> b)"),
    "domain_of_fnc": Lemma("fnc(a)", "dom(fnc(a)) = dom(a)"),
    "min_is_least": Lemma("min(a)", "min(a) : a & !x.(x : a => min(a) <= x)"),
    "max_is_greatest": Lemma("max(a)", "max(a) : a & !x.(x : a => x <= max(a))"),
    "power_of_small": Lemma(
        "a ** b",
        "(b = 0 or a = 1 => a ** b = 1) & (b = 1 => a ** b = a) & (b = 2 => a ** b = a * a)",
    ),
    "power_step": Lemma("a ** b", "b > 0 => a ** b = a * a ** (b - 1)"),
    "power_sign": Lemma(
        "a ** b", "(a >= 0 => a ** b >= 0) & (a > 0 => a ** b > 0) & (a > 1 => a ** b > b)"
    ),
    "power_is_zero": Lemma("a ** b", "(a ** b = 0) <=> (a = 0 & b > 0)"),
    "power_of_sum": Lemma("a ** (b + c)", "a ** (b + c) = a ** b * a ** c"),
    "power_of_power": Lemma("(a ** b) ** c", "(a ** b) ** c = a ** (b * c)"),
    "power_of_product": Lemma("(a * b) ** c", "(a * b) ** c = a ** c * b ** c"),
    "power_monotone": Lemma("a ** b, a ** c", "a > 0 & b < c => a * a ** b <= a ** c"),
    "power_monotone_in_base": Lemma("a ** c, b ** c", "0 <= a & a <= b => a ** c <= b ** c"),
    "mod_of_sum": Lemma("(a + b) mod c", "(a + b) mod c = (a mod c + b mod c) mod c"),
    "mod_of_product": Lemma("(a * b) mod c", "(a * b) mod c = ((a mod c) * (b mod c)) mod c"),
    "mod_ignores_multiples": Lemma(
        "(a + b * c) mod d", "b = d or c = d => (a + b * c) mod d = a mod d"
    ),
    "closure_is_transitive": Lemma(
        "closure1(a)", "a <: closure1(a) & (closure1(a) ; closure1(a)) <: closure1(a)"
    ),
    "closure_unfolds": Lemma(
        "closure1(a)",
        r"closure1(a) <: a \/ (a ; closure1(a)) & closure1(a) <: a \/ (closure1(a) ; a)",
    ),
    "closure_by_induction": Lemma("", "a <: b & (b ; a) <: b => closure1(a) <: b"),
    "closure_of_transitive": Lemma("closure1(a)", "(a ; a) <: a => closure1(a) <: a"),
    "closure_is_least": Lemma(
        "closure1(a), closure1(b)", "a <: closure1(b) => closure1(a) <: closure1(b)"
    ),
    "closure_with_more_edges": Lemma(
        "",
        r"closure1(a) <: closure1(b) \/ "
        r"((closure(a) /\ closure(b))~[dom(a - closure1(b))] * "
        r"(closure(a) /\ closure(b))[ran(a - closure1(b))])",
    ),
    "closure_has_the_same_ends": Lemma("", "closure1(a) <: dom(a) * ran(a)"),
    "closure_stays_in_closed_set": Lemma("closure1(a)[b]", "a[b] <: b => closure1(a)[b] <: b"),
    "closure_of_inverse": Lemma("closure1(a~)", "closure1(a~) = closure1(a)~"),
    "iterate_zero": Lemma(
        "iterate(a, b)", "(b = 0 => iterate(a, b) = {x,y | x = y}) & (b = 1 => iterate(a, b) = a)"
    ),
    "iterate_step": Lemma(
        "iterate(a, b)",
        "b > 0 => iterate(a, b) = (iterate(a, b - 1) ; a)"
        " & iterate(a, b) = (a ; iterate(a, b - 1))",
    ),
    "size_of_rev": _sized("rev(a)", "size(a)"),
    "size_of_front": _sized("front(a)", "size(a) - 1"),
    "size_of_tail": _sized("tail(a)", "size(a) - 1"),
    "size_of_concat": _sized("a ^ b", "size(a) + size(b)"),
    "size_of_prepend": _sized("a -> b", "size(b) + 1"),
    "size_of_append": _sized("a <- b", "size(a) + 1"),
    "items_of_append": Lemma("", "(a <- b : seq(c)) <=> (a : seq(c) & b : c)"),
    "items_of_prepend": Lemma("", "(b -> a : seq(c)) <=> (a : seq(c) & b : c)"),
    "size_of_take": _sized(r"a /|\ b", "b"),
    "size_of_drop": _sized(r"a \|/ b", "size(a) - b"),
    **{
        f"range_of_{name}": Lemma(term, f"ran({term}) = {items}")
        for name, term, items in (
            ("concat", "a ^ b", r"ran(a) \/ ran(b)"),
            ("prepend", "a -> b", r"{a} \/ ran(b)"),
            ("append", "a <- b", r"ran(a) \/ {b}"),
            ("rev", "rev(a)", "ran(a)"),
        )
    },
    "size_of_mapped": Lemma(
        "size((a ; b))",
        "sequence(a) & function(b) & ran(a) <: dom(b)"
        " => sequence((a ; b)) & size((a ; b)) = size(a)",
    ),
    "size_of_updated": Lemma(
        "size(a <+ b)",
        "sequence(a) & function(b) & dom(b) <: dom(a) => sequence(a <+ b) & size(a <+ b) = size(a)",
    ),
    "size_of_interval_function": Lemma(
        "size(a), 1..b", "b >= 0 & function(a) & dom(a) = 1..b => sequence(a) & size(a) = b"
    ),
    "empty_is_a_sequence": Lemma("seq(a)", "!s.(s = {} => s : seq(a))"),
    "size_of_empty": Lemma("size(a)", "(a = {}) <=> (sequence(a) & size(a) = 0)"),
    "conc_is_a_sequence": Lemma("conc(a)", "sequence(conc(a)) & (a = {} => conc(a) = {})"),
    "conc_of_one": Lemma("conc(a)", "size(a) = 1 => conc(a) = first(a)"),
    "conc_of_concat": Lemma("conc(a ^ b)", "conc(a ^ b) = conc(a) ^ conc(b)"),
    "conc_of_prepend": Lemma("conc(a -> b)", "conc(a -> b) = a ^ conc(b)"),
    "conc_of_append": Lemma("conc(a <- b)", "conc(a <- b) = conc(a) ^ b"),
    "conc_of_two": Lemma("conc([a, b])", "conc([a, b]) = a ^ b"),
}
