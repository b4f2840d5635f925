"""How hard a run tries."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Profile:
    name: str
    cases: int  # per property, before its own `effort`
    scope: int  # how far exhaustive properties go beyond their least size
    size: float  # multiplies the size of generated terms and derivations
    traces: bool = False  # measures which branches are taken, and steers toward new ones


PROFILES = {
    profile.name: profile
    for profile in (
        Profile("quick", cases=8, scope=0, size=1),
        Profile("default", cases=150, scope=1, size=1),
        Profile("nightly", cases=1000, scope=2, size=1.5, traces=True),
    )
}
