"""Every use of a private name of Hypothesis, pytest, xdist or execnet, none of which has a public
way to do these. pyproject.toml bounds their versions, and `tox -e lowest` tests the oldest.
"""

import contextlib
import socket
from collections.abc import Callable
from functools import partial
from typing import Any

import hypothesis


def strategies_of(test: Any) -> dict[str, hypothesis.strategies.SearchStrategy[Any]]:
    """Returns the strategy of each argument of a `@given` test."""
    return dict(test.hypothesis._given_kwargs)


def has_explicit_examples(test: Any) -> bool:
    return bool(getattr(test, "hypothesis_explicit_examples", ()))


def use_settings(test: Any, settings: hypothesis.settings) -> None:
    """Replaces a test's settings, which the public decorator refuses to do."""
    test._hypothesis_internal_use_settings = settings


def ignore_constants_in_sources() -> None:
    """Keeps Hypothesis from parsing each loaded module for constants to mix into its draws."""
    from hypothesis.internal.conjecture import providers

    vars(providers)["is_local_module_file"] = lambda _: False


def cut_off(gateway: Any) -> None:
    """Kills a worker. execnet can only ask it to leave, which a hung one does not hear."""
    with contextlib.suppress(Exception):
        gateway._io.kill()
    with contextlib.suppress(Exception):
        gateway._io.sock.shutdown(socket.SHUT_RDWR)


def keyword_test(keyword: str) -> Callable[[Callable[..., bool]], bool]:
    """pytest's -k expression, given a test for one word. Raises if it is malformed."""
    from _pytest.mark.expression import Expression

    return Expression.compile(keyword).evaluate


def _distribution(config: Any) -> Any:
    return config and config.pluginmanager.getplugin("dsession")


def around_opening_gateways(
    config: Any, around: Callable[[Callable[[Any], Any], Any], Any]
) -> None:
    group = _distribution(config).nodemanager.group
    group.makegateway = partial(around, group.makegateway)


def gateway_to(config: Any, process: Any, stdin: Any, stdout: Any, spec: Any) -> Any:
    """Opens a `popen` gateway to a process that is running already."""
    from execnet.gateway_base import Popen2IO
    from execnet.gateway_bootstrap import bootstrap

    group = _distribution(config).nodemanager.group
    group.allocate_id(spec)
    pipes: Any = Popen2IO(stdin, stdout, group.execmodel)
    pipes.wait, pipes.kill = process.join, process.kill
    group._register(gateway := bootstrap(pipes, spec))
    return gateway


def wind_down(config: Any) -> None:
    """Stops xdist from handing out tests and from replacing workers."""
    if session := _distribution(config):
        session.shouldstop, session._max_worker_restart = "stopped", 0


def forget_reports(config: Any) -> None:
    """Drops the test reports, which pytest would keep until its session ends."""
    config.pluginmanager.getplugin("terminalreporter").stats.clear()
