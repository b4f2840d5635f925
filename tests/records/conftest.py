import sys

import pytest
from record_samples import A, compared, goal, obligation, pog

from bmeta.atelier.records import (
    read_obligations,
)


@pytest.fixture
def saved(tmp_path):
    def save(file, content):
        path = tmp_path / file
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    return lambda *children: read_obligations(saved("M.pog", pog(*children)))


@pytest.fixture
def predicate(read):
    return lambda written, *rest: read(obligation(goal(written)), *rest).goals[0][1].conclusion


@pytest.fixture
def expression(predicate):
    return lambda written, *rest: predicate(compared(A, "=", written), *rest).args[1]


@pytest.fixture
def default_stack():
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(1000)
    yield
    sys.setrecursionlimit(before)
