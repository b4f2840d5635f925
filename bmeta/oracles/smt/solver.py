"""The one way to Z3. Queries are SMT-LIB text, which is far cheaper to build than z3py objects."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

_NO_TIMEOUT = 2**32 - 1
_BRIEF_SCRIPT = 60_000  # characters
_LIMITS_REACHED = ("resource", "cancel", "memory", "timeout")


@cache
def _shared_context() -> Any:
    import z3  # slow to import, and many commands never need it

    return z3.Context()


def _in_the_shared_context(commands: str) -> str:
    """Returns what the commands print, and leaves nothing of them in the context."""
    import z3

    scoped = f"(push){commands}(pop)(get-info :assertion-stack-levels)"
    try:
        printed = str(z3.Z3_eval_smtlib2_string(_shared_context().ref(), scoped))
        answer, _, levels = printed.strip().partition("\n")
        if levels != "(:assertion-stack-levels 0)":
            raise RuntimeError(f"Z3 did not forget a query: {printed}")
    except BaseException:
        _shared_context.cache_clear()
        raise
    return answer


def satisfiable(script: str) -> bool:
    """Decides a propositional script."""
    if (answer := _in_the_shared_context(f"{script}(check-sat)")) not in ("sat", "unsat"):
        raise RuntimeError(f"Z3 did not decide a propositional query: {answer}")
    return answer == "sat"


def _limits(effort: int, seconds: float) -> str:
    milliseconds = min(max(int(seconds * 1000), 1), _NO_TIMEOUT)
    return f"(set-option :rlimit {effort})(set-option :timeout {milliseconds})"


def _check(error: Exception) -> None:
    """Raises unless Z3 only ran into a limit. A faulty script must never pass for an answer."""
    if not any(cause in str(error) for cause in _LIMITS_REACHED):
        raise RuntimeError(f"Z3 refused a query: {error}") from None


@contextmanager
def _options(options: Mapping[str, object]) -> Iterator[None]:
    """Sets options and then puts them back, since Z3 keeps them for the whole process."""
    import z3

    before = {name: z3.get_param(name) for name in options}
    try:
        for name, value in options.items():
            z3.set_param(name, value)
        yield
    finally:
        for name, value in before.items():
            z3.set_param(name, value)


class Query:
    """One script in a context of its own, so that no answer depends on what was asked before.

    `effort` bounds Z3's own count of steps, which unlike a clock gives the same answer each time.
    `without` names a way of instantiating quantifiers, "mbqi" or "ematching", to leave out.
    """

    def __init__(self, script: str, effort: int, seconds: float, without: str = "") -> None:
        import z3

        ways = {f"smt.{way}": way != without for way in ("mbqi", "ematching")}
        ways["auto_config"] = without != "mbqi"  # it would switch mbqi back on
        with _options({**ways, "rlimit": 0, "timeout": _NO_TIMEOUT}):
            self._context = z3.Context()
            try:
                self._send(script)
                self._send(_limits(effort, seconds))
                self.answer = self._send("(check-sat)")
                self._send("(set-option :rlimit 0)")
            except z3.Z3Exception as error:
                _check(error)
                self.answer = "unknown"

    def _send(self, commands: str) -> str:
        import z3

        return str(z3.Z3_eval_smtlib2_string(self._context.ref(), commands)).strip()

    def has_model(self) -> bool:
        """Says whether Z3 has a model. It often has a good guess where it cannot confirm one."""
        import z3

        try:
            return self.answer != "unsat" and self.value("true") == "true"
        except z3.Z3Exception:
            return False

    def value(self, term: str) -> str:
        return self._send(f"(eval {term} :completion true)")


def brief_answer(script: str, effort: int, seconds: float) -> str:
    """Tries a query in a context that is kept, since most take less time than a new one does.

    What was asked there before can change how many steps a query takes, though never its answer.
    So keep the effort far below that of the `Query` that follows an "unknown".
    """
    import z3

    # A context knows a datatype by its name, and two scripts may give one name to different ones.
    if len(script) > _BRIEF_SCRIPT or "(declare-datatypes" in script:
        return Query(script, effort, seconds).answer
    limited = f"{_limits(effort, seconds)}(check-sat){_limits(0, _NO_TIMEOUT)}"
    try:
        return _in_the_shared_context(script + limited)
    except z3.Z3Exception as error:
        _check(error)
        return "unknown"
