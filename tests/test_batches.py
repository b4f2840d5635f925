import pytest

from bmeta.harness.batches import Batches
from bmeta.strategies.tape import Recipe

BYTES = {"data": Recipe(8, bytes)}


def test_the_cases_are_counted_exactly_and_depend_on_the_seed():
    def drawn(seed):
        cases = []
        Batches(BYTES, lambda case: cases.append(case["data"]), seed).search(333)
        return cases

    assert len(drawn("a")) == 333
    assert drawn("a") == drawn("a")
    assert len(set(drawn("a")) & set(drawn("b"))) < 10


def test_the_failing_case_of_a_batch_is_shrunk_alone():
    def check(case):
        assert case["data"][3] < 200 or case["data"][5] < 100, case["data"].hex()

    with pytest.raises(AssertionError, match="000000c800640000"):
        Batches(BYTES, check, "a").search(500)


def test_steering_reaches_what_chance_does_not():
    def deepest(steered):
        reached, asked = {0}, set()

        def check(case):
            matching = [byte < 16 for byte in reversed(case["data"][:5])] + [False]
            reached.add(matching.index(False) * any(case["data"]))

        def has_reached_more():
            new = reached - asked
            asked.update(new)
            return bool(new)

        Batches(BYTES, check, "a", has_reached_more if steered else None).search(3000)
        return max(reached)

    assert deepest(steered=True) > deepest(steered=False)
