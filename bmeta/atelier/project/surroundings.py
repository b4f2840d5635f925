"""The machines around one component, and in which role each gives hypotheses to its obligations.

This follows the obligations that Atelier B records. They have the properties of what a seen machine
sees in turn, but not of what an included or imported one does.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from bmeta.atelier.project.component import Component
from bmeta.atelier.project.visibility import INSTANTIATING, Declaration, Instance
from bmeta.partition import Partition

OWN, ABSTRACTION, INCLUDED, SEEN = "own", "abstraction", "included", "seen"


def reached(starts: Iterable[Instance], by: Sequence[str] = ()) -> list[Instance]:
    """Returns these and all that they name, nearest first. `by` limits the clauses to follow."""
    order = list(dict.fromkeys(starts))
    met = set(order)
    for instance in order:
        for link, other in instance.links:
            if other not in met and (not by or link.clause in by):
                met.add(other)
                order.append(other)
    return order


def named_first(root: Instance) -> list[Instance]:
    """Returns all the instances, each after those that it names."""
    done: dict[Instance, None] = {}

    def visit(instance: Instance) -> None:
        for _, other in instance.links:
            if other not in done:
                visit(other)
        done[instance] = None

    visit(root)
    return list(done)


class Surroundings:
    def __init__(self, root: Instance) -> None:
        self.root, self.instances = root, reached([root])
        self.module = reached([root], by=("REFINES",))  # the component and its abstractions
        seen = reached((s for own in self.module for s in own.linked("SEES")), by=("SEES",))
        self.roles: dict[Instance, set[str]] = {root: {OWN}}
        for role, machines in (
            (ABSTRACTION, self.module[1:]),
            (INCLUDED, root.linked(*INSTANTIATING)),
            (SEEN, [*seen, *root.linked("USES")]),
        ):
            for instance in reached(machines, by=INSTANTIATING):
                self.roles.setdefault(instance, set()).add(role)
        self._instantiated: dict[tuple[Component, str], list[Instance]] = defaultdict(list)
        for instance in (i for i in self.instances if i.use.given_by and i.use.has_state):
            self._instantiated[instance.component, instance.use.prefix].append(instance)
        glued = [pair for instance in self.instances for pair in instance.glued]
        for instance in self.instances:
            if len(given := self.instantiations(instance)) == 1:
                glued += [(given[0].own[name], own) for name, own in instance.own.items()]
        self._glue = Partition(glued)

    def instantiations(self, instance: Instance) -> list[Instance]:
        """Returns the instances with actual parameters of which this one is a use, or a sight."""
        if instance.use.given_by:
            return [instance]
        if instance in self.module or not instance.use.has_state:
            return []
        return self._instantiated.get((instance.component, instance.use.prefix), [])

    def datum(self, declaration: Declaration) -> Declaration:
        """Returns the one declaration that stands for all that are glued to this one."""
        return self._glue.leader(declaration)
