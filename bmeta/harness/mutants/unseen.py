"""Faults that a model wrote without sight of the properties, the generators or the other faults."""

import json
from importlib.resources import files

from bmeta.harness.mutants.fault import Fault

_ENTRIES = json.loads((files("bmeta.harness.mutants") / "unseen.json").read_text("utf-8"))
FAULTS = [Fault(**entry) for entry in _ENTRIES]
