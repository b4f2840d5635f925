"""The terms of the B logic, with De Bruijn indexes that start at 1.

Terms are interned: equal terms are one object, so comparing and hashing take constant time.

>>> In(Var(1), Big()) is In(Var(1), Big())
True
"""

from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar, dataclass_transform
from weakref import ref

T = TypeVar("T")
_TERMS: "dict[tuple[Any, ...], ref[Term]]" = {}  # twice as fast as a WeakValueDictionary


def is_index(value: object) -> bool:
    return type(value) is int and value >= 1


def is_name(value: object) -> bool:
    return type(value) is str and value.isascii() and value.replace("_", "x").isalnum()


_ATOMS = {int: is_index, str: is_name}


def _misfit(cls: Any, values: tuple[Any, ...]) -> TypeError:
    words = {int: "an index from 1", str: "a name"}
    wanted = ", ".join(words.get(sort, sort.__name__) for sort in cls.__annotations__.values())
    # A term that shares its parts can be far too large to spell out.
    given = ", ".join(type(v).__name__ if isinstance(v, Term) else repr(v) for v in values)
    return TypeError(f"{cls.__name__} takes ({wanted}), not ({given})")


class _Interned(type):
    def __call__(cls: Any, *values: Any) -> Any:
        key = (cls, *values)
        term = (known := _TERMS.get(key)) and known()
        if term is None:
            if len(values) != len(cls.__match_args__):
                raise _misfit(cls, values)
            term, parts = object.__new__(cls), values
            for value, (name, sort) in zip(values, cls.__annotations__.items(), strict=True):
                if not (_ATOMS[sort](value) if sort in _ATOMS else isinstance(value, sort)):
                    raise _misfit(cls, values)
                object.__setattr__(term, name, value)
                parts = () if sort in _ATOMS else parts
            object.__setattr__(term, "parts", parts)
            term = _TERMS.setdefault(key, ref(term, partial(_TERMS.pop, key)))() or term
        return term


class Term(metaclass=_Interned):
    """A predicate or an expression. `parts` holds its direct subterms."""

    __slots__ = ("__weakref__", "parts")
    parts: "tuple[Any, ...]"

    def __init_subclass__(cls) -> None:
        if cls.__module__ != __name__:
            raise TypeError("the syntax of the logic is closed")

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("terms are immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("terms are immutable")

    def __reduce__(self) -> tuple[Any, tuple[Any, ...]]:
        return type(self), tuple(getattr(self, name) for name in getattr(self, "__match_args__"))  # noqa: B009

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self.__reduce__()[1]))})"


@dataclass_transform(eq_default=False, frozen_default=True)
def _constructor(cls: type[T]) -> type[T]:
    """Makes a dataclass with no `__init__` or `__setstate__`, which could change a term."""
    return dataclass(init=False, slots=True, eq=False, repr=False)(cls)


class Predicate(Term):
    __slots__ = ()


class Expression(Term):
    __slots__ = ()


@_constructor
class And(Predicate):
    left: Predicate
    right: Predicate


@_constructor
class Implies(Predicate):
    left: Predicate
    right: Predicate


@_constructor
class Not(Predicate):
    body: Predicate


@_constructor
class Forall(Predicate):
    """Binds index 1 in its body."""

    body: Predicate


@_constructor
class Eq(Predicate):
    left: Expression
    right: Expression


@_constructor
class In(Predicate):
    left: Expression
    right: Expression


@_constructor
class PredVar(Predicate):
    """π_k. No index is free in it."""

    name: str


@_constructor
class Var(Expression):
    index: int


@_constructor
class Pair(Expression):
    left: Expression
    right: Expression


@_constructor
class Choice(Expression):
    of: Expression


@_constructor
class Big(Expression):
    """The infinite set BIG."""


@_constructor
class Pow(Expression):
    of: Expression


@_constructor
class Product(Expression):
    left: Expression
    right: Expression


@_constructor
class Comprehension(Expression):
    """{domain | body}. Binds index 1 in the body, and not in the domain."""

    domain: Expression
    body: Predicate


@_constructor
class BigElement(Expression):
    """ω_j, the element of BIG that has this name."""

    name: str


def iff(p: Predicate, q: Predicate) -> Predicate:
    return And(Implies(p, q), Implies(q, p))


def either(p: Predicate, q: Predicate) -> Predicate:
    return Implies(Not(p), q)


def exists(body: Predicate) -> Predicate:
    return Not(Forall(Not(body)))
