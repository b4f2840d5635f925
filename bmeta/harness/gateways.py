"""Opens the way to a worker, and admits it only if it has the same bmeta."""

import threading
import time
from collections.abc import Callable
from typing import Any

from bmeta import __version__, interrupts
from bmeta.identity import source_digests

_PREFIX = "execmodel=main_thread_only//"  # that xdist puts before the user's own text
_INTRODUCTION = """
import time
version = digests = None
try:
    from bmeta import __version__ as version
    from bmeta.identity import source_digests
    digests = source_digests()
except ImportError:
    pass
channel.send((version, digests, __debug__, time.time()))
"""


class Unusable(Exception):
    """Says what is wrong with a worker, to follow its name."""


def as_written(spec: Any) -> str:
    return str(spec).removeprefix(_PREFIX)


def open_gateway(make: Callable[[], Any], give_up: Callable[[], bool]) -> Any:
    """Opens a gateway in a thread, since execnet would wait for ever on a silent machine."""
    outcome: list[Any] = []

    def attempt() -> None:
        try:
            with interrupts.blocked():
                outcome.append(make())
        except Exception as error:
            outcome.append(error)

    (thread := threading.Thread(target=attempt, daemon=True)).start()
    while not outcome and not give_up():
        thread.join(0.05)
    if not outcome:
        raise Unusable("does not answer")
    if isinstance(error := outcome[0], Exception):
        raise Unusable(f"cannot run: {type(error).__name__}: {error}")
    return outcome[0]


def admit(gateway: Any) -> float:
    """Returns how far the worker's clock is ahead. Raises `Unusable` if it has another bmeta."""
    if as_written(gateway.spec) == "popen":
        return 0  # our own interpreter
    try:
        version, digests, asserts, now = gateway.remote_exec(_INTRODUCTION).receive()
    except Exception:
        raise Unusable("does not answer") from None
    offset: float = now - time.time()
    if version != __version__:
        raise Unusable(f"has bmeta {version}, not {__version__}" if version else "has no bmeta")
    if differing := sorted(set(source_digests().items()) ^ set((digests or {}).items())):
        raise Unusable(f"would test other code: its {differing[0][0]} differs")
    if not asserts:
        raise Unusable("runs Python without assertions")
    return offset
