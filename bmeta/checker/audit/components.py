"""What to ask of a component's own text: its context, its definedness and its assertions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby

from bmeta.atelier.project.resolver import Resolution, Statement
from bmeta.checker.atelier.constants.facts import Scope
from bmeta.checker.atelier.context import Context
from bmeta.checker.audit.contradictions import CONTRADICTORY, SATISFIABLE, Satisfiability
from bmeta.checker.audit.questions import Question, Task
from bmeta.checker.audit.results import ComponentResult, Goal, Quote
from bmeta.checker.audit.sequents import Setting, text_of
from bmeta.checker.verdicts import Verdict
from bmeta.notation.errors import line_and_column
from bmeta.notation.syntax import Node, conjunction, identifier
from bmeta.oracles.substitution import substitute

_MOST_WITHOUT_A_MODEL = 5  # conjuncts that are quoted
_UNREAD = "this cannot be read, or has a construct that has no meaning here"


def _quote(statement: Statement) -> Quote:
    component, written = statement.instance.component, statement.written
    place = str(component.path), *line_and_column(component.text, statement.at)
    if not written:
        return Quote(f"{text_of(statement.formula)}, which B demands", *place)
    text = text_of(written.formula) or "(a predicate that was not read)"
    return Quote(text, *place, written.remarks)


class ComponentAudit:
    """Its hypotheses are the constraints, properties, values and invariants around it."""

    def __init__(self, resolution: Resolution, scope: Scope, integers: Context) -> None:
        self._root, self._assertions = resolution.around.root, resolution.assertions()
        stated = resolution.statements("CONSTRAINTS", "PROPERTIES", "VALUES")
        # Whoever includes or imports a machine has to prove its constraints.
        self._instanced = [
            s for s in stated if s.clause == "CONSTRAINTS" and s.instance.use.given_by
        ]
        static = [statement for statement in stated if statement not in self._instanced]
        self._static_count = len(static)
        self._statements = [*static, *resolution.statements("INVARIANT")]
        self._names = resolution.written_names()
        sets = {
            self._name(name): tuple(map(self._name, declared.elements))
            for name, declared in scope.sets.items()
        }
        formulas = [self._as_written(statement) for statement in self._statements]
        # A gap may hide a hypothesis, and then no values are known to be a model.
        self.gaps, self._lost = scope.gaps, [None] if scope.gaps else []
        self.setting = Setting([*formulas, *self._lost], sets, integers)
        self.result = ComponentResult(self._root.name, str(self._root.component.path))

    def _name(self, symbol: str) -> str:
        return self._names.get(symbol, symbol)

    def _as_written(self, statement: Statement) -> Node | None:
        if not statement.formula:
            return None
        renamed = (symbol for symbol in statement.formula.free if self._name(symbol) != symbol)
        return substitute(statement.formula, {s: identifier(self._name(s)) for s in renamed})

    def _task(self, name: str, statements: Sequence[Statement], question: Question | None) -> Task:
        first = _quote(statements[0])
        verdict = Verdict("unsupported", _UNREAD, name=f"{self._root.name}.{name}", file=first.file)
        verdict.line, verdict.column = first.line, first.column
        verdict.text = text_of(question.goal) if question else ""
        verdict.warnings = list({text: None for s in statements for text in _quote(s).warnings})
        return Task(Goal(verdict), question)

    @cached_property
    def definedness(self) -> list[Task]:
        """Asks whether each own conjunct is defined wherever those before it hold."""
        tasks, settings = [], dict[str, tuple[int, Setting]]()
        for place, statement in enumerate(self._statements):
            formula, clause = self.setting.formulas[place], statement.clause
            if statement.instance is self._root and statement.written:
                if clause not in settings:
                    before = [*self.setting.formulas[:place], *self._lost]
                    settings[clause] = place, replace(self.setting, formulas=before)
                start, setting = settings[clause]
                if formula and not formula.total:
                    local = self.setting.formulas[start:place]
                    question = Question(setting, local, formula, "defined")
                    tasks.append(self._task(f"{clause}.{place - start + 1}", [statement], question))
        self.result.definedness = [task.goal for task in tasks]
        return tasks

    @cached_property
    def parameters(self) -> list[Task]:
        """Asks whether its actual parameters meet each constraint of their machines."""
        static = self.setting.formulas[: self._static_count]
        setting, tasks = replace(self.setting, formulas=[*static, *self._lost]), list[Task]()
        for statement in self._instanced:
            if (given_by := statement.instance.use.given_by) and given_by[0] is self._root:
                formula = self._as_written(statement)
                question = Question(setting, (), formula, "defined and true") if formula else None
                name = f"{statement.instance.name}.CONSTRAINTS.{len(tasks) + 1}"
                tasks.append(self._task(name, [statement], question))
        self.result.parameters = [task.goal for task in tasks]
        return tasks

    def _each_assertion(self) -> Iterator[list[Statement]]:
        for _, conjuncts in groupby(self._assertions, lambda s: s.written and s.written.item):
            yield list(conjuncts)

    @cached_property
    def assertions(self) -> list[Task]:
        tasks = []
        for number, statements in enumerate(self._each_assertion(), 1):
            parts = [formula for formula in map(self._as_written, statements) if formula]
            is_read = len(parts) == len(statements)
            question = Question(self.setting, (), conjunction(parts), "defined and true")
            tasks.append(
                self._task(f"ASSERTIONS.{number}", statements, question if is_read else None)
            )
        return tasks

    def with_lemmas(self) -> Iterator[Task]:
        """Yields each undecided assertion again, with the earlier ones that are proved."""
        lemmas: list[Node] = []
        for goal, question in self.assertions:
            if question and goal.verdict.verdict == "proved":
                lemmas.append(question.goal)
            elif question and lemmas and goal.verdict.verdict == "unrefuted":
                yield Task(goal, replace(question, local=tuple(lemmas)))

    def quotes(self, places: Sequence[int]) -> list[Quote]:
        return [_quote(self._statements[n]) for n in places if n < len(self._statements)]

    def conclude(self, found: Satisfiability) -> None:
        result, quotes = self.result, self.quotes(found.places)
        result.context, result.conjuncts = found.word, quotes
        if found.word == SATISFIABLE:
            result.message = "its constraints, properties and invariant have a model"
        elif found.word == CONTRADICTORY:
            clauses = {self._statements[n].clause for n in found.places}
            void = "of its operations" if "INVARIANT" in clauses else "that assumes them"
            least = "" if found.is_least else "; perhaps fewer already clash"
            these = "these cannot all be" if quotes[1:] else "this cannot be"
            result.message = f"{these} defined and true, which voids every proof {void}{least}"
        elif quotes:
            result.conjuncts = quotes[:_MOST_WITHOUT_A_MODEL]
            others = len(quotes) - len(result.conjuncts)
            more = f", with {others:,} more that share their names" if others else ""
            result.message = f"no model was found of these{more}"
        else:
            cause = (
                f"it is only partly read: {self.gaps[0]}" if self.gaps else "the check timed out"
            )
            result.message = cause
