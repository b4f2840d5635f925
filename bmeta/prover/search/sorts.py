"""Guesses which terms are worth trying for a variable. A wrong guess only slows the search."""

from collections.abc import Mapping

from bmeta import kernel as k
from bmeta.notation.errors import TypingError
from bmeta.notation.inference import infer
from bmeta.notation.scope import Scope, terms_of
from bmeta.notation.syntax import make
from bmeta.notation.types import Type, given

ANY = given("any")


class Sorts:
    """Infers types with all given sets merged, or gives everything one sort if `untyped`."""

    def __init__(self, goal: k.Sequent, known: Mapping[k.Var, Type] = {}) -> None:
        self._scope, self._cache, self.untyped = Scope(), dict[k.Term, Type](), False
        self._known = {self._scope.name_of(v.index): t for v, t in known.items()}
        try:
            types = infer(self._scope.named(terms_of(goal)), self._known).types
            self._known |= {name: self.shape(t) for name, t in types.items()}
        except TypingError:
            self.untyped = True

    def shape(self, t: Type) -> Type:
        return ANY if t.kind == "given" else Type(t.kind, tuple(map(self.shape, t.args)))

    def declare(self, variable: k.Var, sort: Type) -> None:
        self._known[self._scope.name_of(variable.index, self._known)] = self._cache[variable] = sort

    def of(self, t: k.Expression | k.Forall) -> Type:
        """Returns the sort of an expression, or of the variable that a universal binds."""
        if self.untyped:
            return ANY
        if t not in self._cache:
            (node,) = self._scope.named([t])
            try:
                if isinstance(t, k.Forall):
                    found = infer([node], self._known).formulas[0].bound_types[0]
                else:
                    found = infer([make("equal", node, node)], self._known).formulas[0].args[0].type
            except TypingError:
                found = ANY
            self._cache[t] = self.shape(found)
        return self._cache[t]
