"""The parser and the types of all of B, against the language's own tables."""

import re
from functools import reduce
from itertools import islice
from random import Random

from hypothesis import given

from bmeta.notation.errors import TypingError
from bmeta.notation.inference import readings
from bmeta.notation.lexer import tokenize
from bmeta.notation.operators import OPERATORS
from bmeta.notation.parser import parse
from bmeta.notation.printer import print_node
from bmeta.notation.syntax import Node, identifier, make
from bmeta.notation.types import PRED, pair_of, set_of
from bmeta.properties.reference import typed
from bmeta.strategies.formulas import TYPES, formulas
from bmeta.strategies.tape import picks
from bmeta.testing import effort, exhaustive, provided

# As in CLEARSY's reference manual, the loosest first. All group to the left.
CONNECTIVES = ["=>", "& or", "<=>"]
RELATIONS = "= : <: <<: /<: /<<: /: /= < <= > >="
OF_EXPRESSIONS = [
    "; ||",
    "<-> +-> --> >+> >-> +->> -->> >+>> >->>",
    r"\/ /\ |-> <| <<| |> |>> <+ >< ^ -> <- /|\ \|/",
    "..",
    "+ -",
    "* / mod",
    "**",
]
LEVELS = {
    sign: n
    for n, signs in enumerate([*CONNECTIVES, RELATIONS, *OF_EXPRESSIONS])
    for sign in signs.split()
}


@exhaustive(lambda scope: [(sign,) for sign in LEVELS])
def test_operators_group_by_their_priority(first):
    """a first b second c groups to the left, unless the second binds more tightly"""
    for second in LEVELS:
        if first == second == "**":
            continue
        left, right = f"(a {first} b) {second} c", f"a {first} (b {second} c)"
        meant = right if LEVELS[second] > LEVELS[first] else left
        assert parse(f"a {first} b {second} c") == parse(meant), f"not read as {meant}"
    assert parse(f"-a {first} -b~") == parse(f"(-a) {first} (-(b~))")
    assert parse(f"[x := 1]a {first} f(b)[c]") == parse(f"([x := 1]a) {first} ((f(b))[c])")


SPELLINGS = r"""
    a ⇒ b ## a => b;; a ⟹ b ## a => b;; a ∧ b ## a & b;; a ∨ b ## a or b;; a ⇔ b ## a <=> b;;
    a ⟺ b ## a <=> b;; ¬a ∧ b ## not(a) & b;; ¬a = b ## not(a = b);; ∀x·(a) ## !x.(a);;
    ∃x·(a) ## #x.(a);; a ≠ b ## a /= b;; a ∈ b ## a : b;; a ∉ b ## a /: b;; a ⊆ b ## a <: b;;
    a ⊈ b ## a /<: b;; a ⊂ b ## a <<: b;; a ⊊ b ## a <<: b;; a ⊄ b ## a /<<: b;;
    a ↦ b ## a |-> b;; (a, b) ## a |-> b;; a × b ## a * b;; a ∗ b ## a * b;; a − b ## a - b;;
    a ∪ b ## a \/ b;; a ∩ b ## a /\ b;; ℙ(a) ## POW(a);; ℙ1(a) ## POW1(a);; ℙ₁(a) ## POW1(a);;
    𝔽(a) ## FIN(a);; 𝔽1(a) ## FIN1(a);; 𝔽₁(a) ## FIN1(a);; ⊤ ## btrue;; ⊥ ## bfalse;; ∅ ## {};;
    ⌀ ## {};; <> ## [];; a ↔ b ## a <-> b;; a ⇸ b ## a +-> b;; a → b ## a --> b;;
    a ⤔ b ## a >+> b;; a ↣ b ## a >-> b;; a ⤀ b ## a +->> b;; a ↠ b ## a -->> b;;
    a ⤖ b ## a >->> b;; a ⤗ b ## a >+>> b;; a⁻¹ ## a~;; a∼ ## a~;; (a ∥ b) ## (a || b);;
    a ⊗ b ## a >< b;; a ◁ b ## a <| b;; a ⩤ b ## a <<| b;; a ▷ b ## a |> b;; a ⩥ b ## a |>> b;;
    a ⊕ b ## a <+ b;; λx·(a ∣ b) ## %x.(a | b);; ℕ ## NATURAL;; ℕ1 ## NATURAL1;; ℕ₁ ## NATURAL1;;
    ℤ ## INTEGER;; a ≤ b ## a <= b;; a ≥ b ## a >= b;; a ‥ b ## a .. b;; a ÷ b ## a / b;;
    Σx·(a | b) ## SIGMA(x).(a | b);; ∑x·(a | b) ## SIGMA(x).(a | b);;
    Πx·(a | b) ## PI(x).(a | b);; ∏x·(a | b) ## PI(x).(a | b);; ⋃x·(a | b) ## UNION(x).(a | b);;
    ⋂x·(a | b) ## INTER(x).(a | b);; a ⌢ b ## a ^ b;; a ← b ## a <- b;; a ↑ b ## a /|\ b;;
    a ↓ b ## a \|/ b;; [x ≔ a]b ## [x := a]b;; 0x1F + 0XfF + 0x10 ## 31 + 255 + 16;;
    010 + 007 ## 10 + 7;; 1..2 ## (1) .. (2);; a--b ## a - (-b);; a /* b */ + c /* d */ ## a + c;;
    a /* * / **/ + /*/ b */ c ## a + c;; a /* // */ + b ## a + b;;
    f(a, b, c) ## f((a |-> b) |-> c);; f[a, b] ## f[a |-> b];; {(x,y),z | a} ## {x,y,z | a};;
    [(x,y),z := (a,b),c]d ## [x,y,z := a,b,c]d;; [x,y := a |-> b]c ## [x,y := a,b]c;;
    [x := a, b]c ## [x := a |-> b]c;; [x := a][y := b]c ## [x := a]([y := b]c);;
    !x,y.(a) ## !(x,y).(a);; !x.[y := a][z := b]c ## !x.([y := a]([z := b]c));;
    %x.(a |-x) ## %x.(a | -x);; --a ## -(-a);; !x.(a) & b ## (!x.(a)) & b;;
    a, b : c ## (a |-> b) : c;; a, b + c, d ## (a |-> (b + c)) |-> d;;
    a, b |-> c ## a |-> (b |-> c);; a, b <-> c ## a |-> (b <-> c);;
    a = b == c & d ## ((a = b) == c) & d
"""
# The tree of each, with no help from the parser.
A, B = identifier("a"), identifier("b")
TREES = {
    "a-1": make("minus", A, Node("number", text="1")),
    "12345678901234567890123": Node("number", text="12345678901234567890123"),
    '" a /* b */ // c "': Node("string", text=" a /* b */ // c "),
    '"a" = "A"': make("equal", Node("string", text="a"), Node("string", text="A")),
    "a // b\n+ b": make("add", A, B),
    "a /* b\n*/ + b": make("add", A, B),
    "{a, b, a, a}": make("extension", A, B, A, A),
    "[a, b, a, a]": make("sequence", A, B, A, A),
    "iterate(a, b)": make("iterate", A, B),
    "a~~": make("inverse", make("inverse", A)),
    "a[b]": make("image", A, B),
    "a(b)": make("apply", A, B),
    "{y,x | a}": Node("setof", (A,), bound=("y", "x")),
    "%(y,x).(a | b)": Node("lambda", (A, B), bound=("y", "x")),
    "[y,x := a,b]a": Node("subst", (A, B, A), bound=("y", "x")),
    **{
        name: identifier(name)
        for name in ("a$0", "a$10", "aa.bb", "order", "NATS", "Nat", "mod2", "_a", "dom_", "A")
    },
}
NAMED = r"""
    => implies  & and  or or  <=> iff  = equal  /= not_equal  : in  /: not_in  <: subset
    /<: not_subset  <<: strict_subset  /<<: not_strict_subset  \/ union  /\ inter  <-> relations
    +-> pfun  --> tfun  >+> pinj  >-> tinj  +->> psurj  -->> tsurj  >+>> pbij  >->> tbij
    ; compose  || parallel  >< direct  <| dom_restrict  <<| dom_subtract  |> ran_restrict
    |>> ran_subtract  <+ override  < less  <= at_most  > greater  >= at_least  .. interval  + add
    / divide  mod mod  ** power  ^ concat  -> prepend  <- append  /|\ take  \|/ drop  |-> pair
"""
TREES |= {
    f"a{sign}b" if not sign.isalpha() else f"a {sign} b": make(op, A, B)
    for sign, op in zip(*[iter(NAMED.split())] * 2, strict=True)
}


@exhaustive(lambda scope: [pair.split("##") for pair in SPELLINGS.split(";;")])
def test_two_spellings_give_one_tree(one, other):
    """Each symbol, literal and abbreviation is read as its plain form"""
    assert parse(one) == parse(other)


@exhaustive(lambda scope: [(text,) for text in TREES])
def test_text_gives_its_tree(text):
    """Operators, literals, names and lists are read as what they are, whole and in order"""
    assert parse(text) == TREES[text]


_RESOLVED = {name for op in ("minus", "times") for name in OPERATORS[op].readings}
_WITH_OPERANDS = [
    name
    for name, operator in OPERATORS.items()
    if operator.operands and name not in (*_RESOLVED, "comma")
]


def _applied(op, operand):
    operator = OPERATORS[op]
    bound = ("x",) if operator.form == "binder" else ()
    return Node(op, (operand,) * len(operator.operands), bound=bound)


@exhaustive(lambda scope: zip(_WITH_OPERANDS))
def test_an_operator_may_stand_on_itself(op):
    """Applied to itself, and to a prefix and a postfix operator, it is read back whole"""
    for inner in (op, "inverse", "negate"):
        tree = _applied(op, _applied(inner, _applied(inner, A)))
        assert parse(print_node(tree)) == tree


_COMMENTED = ("", "*", "/", " ", "a", '"', "\n", "//", "/*", "**", "* /", "(", "é", "\\")


def _gap(random):
    inside = "".join(random.choices(_COMMENTED, k=random.randrange(3))).replace("*/", "* /")
    line = inside.replace("\n", "*/")
    return random.choice((" ", "\t", "\n", "\u00a0", f" /*{inside}*/", f" //{line}\n"))


@effort(2)
@given(formulas(2), picks(range(99)))
def test_layout_and_comments_change_nothing(tree, seed):
    """Any spaces and comments may stand between two tokens, and each token knows its place"""
    random, plain = Random(seed), print_node(tree)
    words = [token.text for token in tokenize(plain)]
    text = "".join(word + _gap(random) for word in words)
    assert [text[t.at : t.at + len(t.text)] for t in tokenize(text)] == words
    assert parse(text) == parse(plain)


@effort(2)
@given(formulas(3))
def test_a_formula_is_among_the_readings_of_its_text(tree):
    """Printed and read again, a well-typed formula has its own typing among its readings"""
    text, term = parse(print_node(tree)), typed(tree)
    ops = [
        [node.op for node in r.formulas[0].args[0].walk()]
        for r in readings([make("rewrite", text, text)], TYPES)
    ]
    assert [node.op for node in term.walk()] in ops


def _matches(scheme, t, found):
    if scheme.kind == "given":
        return t != PRED and found.setdefault(scheme.name, t) == t
    return scheme.kind == t.kind and all(map(_matches, scheme.args, t.args, [found] * 2))


def is_well_typed(node, scope):
    """Checks the types that a tree carries."""
    if node.op == "id":
        return scope[node.text] == node.type
    types, own = (
        [arg.type for arg in node.args],
        dict(zip(node.bound, node.bound_types, strict=True)),
    )
    variables = reduce(pair_of, node.bound_types) if node.bound else PRED
    if node.op == "subst":
        fits = types == [*node.bound_types, node.type]
    elif node.op == "setof":
        fits = types == [PRED] and node.type == set_of(variables)
    else:
        operator, found = OPERATORS[node.op], {"v": variables}
        schemes = operator.operands * (len(types) if node.op in ("extension", "sequence") else 1)
        fits = all(
            _matches(s, t, found)
            for s, t in zip((*schemes, operator.result), (*types, node.type), strict=True)
        )
    return (
        fits
        and PRED not in own.values()
        and all(
            is_well_typed(arg, {**scope, **own} if bound else scope)
            for arg, bound in zip(
                node.args, [node.op != "subst"] * (len(types) - 1) + [True], strict=False
            )
        )
    )


def _with_one_part_replaced(tree, part, random):
    if not tree.args or random.random() < 0.25:
        return part
    place = random.randrange(len(tree.args))
    return tree.with_args(
        [
            _with_one_part_replaced(a, part, random) if n == place else a
            for n, a in enumerate(tree.args)
        ]
    )


@effort(8)
@given(formulas(2), formulas(1), picks(range(99)))
def test_inference_gives_only_typings(tree, part, seed):
    """With one part replaced at random, a formula is refused or gets types that fit together"""
    random = Random(seed)
    part = random.choice([part, *map(identifier, ("a", "b", "x", "P", "other"))])
    text = parse(print_node(_with_one_part_replaced(tree, part, random)))
    known = random.choice((TYPES, {}))
    try:
        found = list(islice(readings([make("rewrite", text, text)], known), 4))
    except TypingError:
        found = []
    provided(bool(found))
    assert all(is_well_typed(reading.formulas[0], {**known, **reading.types}) for reading in found)


TYPINGS = {
    "a : b & c <: a": "a: POW(A); b: POW(POW(A)); c: POW(A)",
    "a = a & b = b": "a: A; b: B",
    "(a ; b) = c": "a: POW(A * B); b: POW(B * C); c: POW(A * C)",
    "a /= b": "a: A; b: A",
    "a |-> b = c": "a: A; b: B; c: A * B",
    "a : {x,y,z | x = 1 & y = TRUE & z = b}": "a: (INTEGER * BOOL) * A; b: A",
    "!a.(a = 1) & a = TRUE": "a: BOOL",
    "[a := a = 1](a)": "",
    "[a := {a}](a <: NAT)": "a: INTEGER",
    "a <+ b = c": "a: POW(A * B); b: POW(A * B); c: POW(A * B)",
    "a(b) = c": "a: POW(A * B); b: A; c: B",
    "a[b] = c": "a: POW(A * B); b: POW(A); c: POW(B)",
    "a <| b |> c = b": "a: POW(A); b: POW(A * B); c: POW(B)",
    "a <<| b |>> c = b": "a: POW(A); b: POW(A * B); c: POW(B)",
    "a~ = b": "a: POW(A * B); b: POW(B * A)",
    "dom(a) = b & ran(a) = c": "a: POW(A * B); b: POW(A); c: POW(B)",
    "a : b --> c": "a: POW(A * B); b: POW(A); c: POW(B)",
    "a >< b /= {}": "a: POW(A * B); b: POW(A * C)",
    "(a || b) /= {}": "a: POW(A * B); b: POW(C * D)",
    "prj1(a, b) /= {} & prj2(c, d) /= {}": "a: POW(A); b: POW(B); c: POW(C); d: POW(D)",
    "card(a) = size(b)": "a: POW(A); b: POW(INTEGER * B)",
    "{a} = {b} & [c] = [d]": "a: A; b: A; c: B; d: B",
    **dict.fromkeys(
        (
            "a : a",
            "a = {a}",
            "a = b |-> a",
            "a = b & b : a",
            "1 = TRUE",
            "{1} = {TRUE}",
            "a & a = 1",
            "1 |-> 1 = 1 |-> TRUE",
            "{1, 2, 3, 4, TRUE} = a",
            "!x.(x)",
            "1 - {} = a",
            "TRUE * a = b",
            "bool(1) = a",
            '"a" = 1',
            "a = {{a}} |-> b",
        ),
        "",
    ),
}


@exhaustive(lambda scope: [(text,) for text in TYPINGS])
def test_inference_gives_the_most_general_types(text):
    """Each identifier gets the widest type that fits, and a formula with none is refused"""
    try:
        types = next(readings([parse(text)])).types
    except TypingError:
        types = {}
    letters = {}
    found = "; ".join(f"{name}: {t}" for name, t in sorted(types.items()))
    assert (
        re.sub(r"\b[A-Z]\b", lambda m: letters.setdefault(m[0], "ABCD"[len(letters) % 4]), found)
        == TYPINGS[text]
    )


@exhaustive(lambda scope: [(text,) for text in TYPINGS if TYPINGS[text]])
def test_a_known_type_changes_no_other(text):
    """With one identifier's own type given, the typing is the same but for the names of sets"""
    formulas = [parse("other = other"), parse(text)]

    def pattern(reading):
        letters, found = {}, str(sorted((name, str(t)) for name, t in reading.types.items()))
        return re.sub(r"\b[A-Z]\b", lambda m: str(letters.setdefault(m[0], len(letters))), found)

    alone = next(readings(formulas[1:]))
    for name, t in alone.types.items():
        assert pattern(next(readings(formulas, {name: t}))) == pattern(next(readings(formulas)))
