"""Equivalence classes that grow by joining: the union-find structure."""

from collections.abc import Hashable, Iterable
from typing import Generic, TypeVar

T = TypeVar("T", bound=Hashable)


class Partition(Generic[T]):
    """The finest partition in which each of the `groups` lies within one class."""

    def __init__(self, groups: Iterable[Iterable[T]]) -> None:
        self._parents: dict[T, T] = {}
        for group in map(list, groups):
            for member in group[1:]:
                self._parents[self.leader(member)] = self.leader(group[0])

    def leader(self, member: T) -> T:
        """Returns the member that stands for the class of this one."""
        parents = self._parents
        while (parent := parents.get(member, member)) != member:
            parents[member] = member = parents.get(parent, parent)
        return member

    def leaders(self, members: Iterable[T]) -> set[T]:
        return set(map(self.leader, members))
