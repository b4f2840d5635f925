"""Cuts a run into shards: short pieces of one property, each with a seed of its own."""

import math
import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from random import Random
from typing import Any, NamedTuple

from bmeta.harness.profiles import PROFILES, Profile
from bmeta.harness.property import Property
from bmeta.harness.subject import Subject
from bmeta.testing.marks import marks_of

# Under a budget the first laps are short, so that every property has its turn early.
_CASES_BY_LAP = (3, 25, 100, 250)
_SEED_STRIDE = 1_000_003  # above every seed that bmeta picks, so no two runs share a shard's seed


@dataclass(frozen=True)
class Plan:
    """What a worker must know. It travels through xdist as plain data."""

    profile: str
    seed: int
    deadline: float | None = None  # by the clock of the machine that reads it
    first_lap: int = 0
    laps: int = 1
    stall: float = 300
    grace: float = 4  # seconds past the deadline, for the case in hand
    saved: Sequence[Any] = ()  # property, file and text of each saved failure
    settled: Sequence[str] = ()  # properties that have failed already
    options: str = ""  # that a reproduction needs
    cases: int | None = None  # in place of the profile's
    fail_fast: bool = False
    subject: Subject = field(default_factory=Subject)
    digest: str = ""  # of the user's files
    names: Sequence[str] = ()  # of the properties to run, if not of all that are collected
    operations: Sequence[str] = ()  # that the embedding supplies
    conventions: Mapping[str, Any] = field(default_factory=dict)  # that it declares

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Plan":
        return cls(**{**data, "subject": Subject(**data["subject"])})

    @property
    def effort(self) -> Profile:
        profile = PROFILES[self.profile]
        return replace(profile, cases=self.cases or profile.cases)

    def command(self, name: str, label: str) -> str:
        """Returns the command that runs the shard with this label again."""
        search = label if label.startswith("--seed") else f"--seed {self.seed}"
        return f"bmeta run -k {shlex.quote(name)} {search} --profile {self.profile}{self.options}"


def label_of(seed: int, profile: Profile) -> str:
    usual = profile.cases == PROFILES[profile.name].cases
    return f"--seed {seed}" if usual else f"--seed {seed} --cases {profile.cases}"


class Shard(NamedTuple):
    prop: Property
    label: str
    profile: Profile
    seed: int
    part: tuple[int, int] = (0, 1)  # of an exhaustive property: which, of how many
    saved: tuple[str, str] | None = None


def _parts(profile: Profile) -> int:
    return int(8 ** max(profile.scope - 1, 0) * 4 ** min(profile.scope, 1))


def _lap(properties: Sequence[Property], plan: Plan, lap: int) -> Iterator[Shard]:
    profile, seed = plan.effort, plan.seed + lap * _SEED_STRIDE
    if plan.deadline is not None and not plan.cases:
        profile = replace(profile, cases=_CASES_BY_LAP[min(lap, len(_CASES_BY_LAP) - 1)])
    due = range(parts := _parts(profile))
    if plan.deadline is not None:  # each lap takes twice as many parts as the one before
        due = due[2 ** min(lap, 20) - 1 : 2 ** min(lap + 1, 20) - 1]
    for prop in properties:
        marks = marks_of(prop.function)
        if marks.cases is not None and not marks.is_control:  # which one case in all must refute
            for part in due:
                yield Shard(prop, f"part {part}", profile, plan.seed, (part, parts))
        elif prop.is_random or lap == 0:
            yield Shard(prop, label_of(seed, profile), profile, seed)


def shards_of(properties: Sequence[Property], plan: Plan) -> list[Shard]:
    """Lists the shards, with saved failures first. Every worker computes the same list."""
    wanted = set(plan.names or [prop.name for prop in properties]).difference(plan.settled)
    by_name = {prop.name: prop for prop in properties if prop.name in wanted}
    shards = [
        Shard(
            by_name[name], f"saved {number}", PROFILES[plan.profile], plan.seed, saved=(file, text)
        )
        for number, (name, file, text) in enumerate(plan.saved)
        if name in by_name
    ]
    for lap in range(plan.first_lap, plan.first_lap + plan.laps):
        batch = list(_lap(list(by_name.values()), plan, lap))
        if plan.deadline is not None:
            Random(plan.seed + lap).shuffle(batch)  # so that the last lap favours no topic
        shards += batch
    return shards


def laps_per_session(properties: int, workers: int) -> int:
    """Returns enough laps to repay starting the workers, and few enough to bound memory."""
    return math.ceil(min(2000 * workers, 50_000) / properties)
