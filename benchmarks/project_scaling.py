"""Time and memory on a project, and on one ten times as large: python benchmarks/project_scaling.py

Each component sees the one before it, and has 25 rules about its own constants and those.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

RULES = 25


def write_project(folder: Path, components: int) -> None:
    for n in range(components):
        sees, before = (f"SEES M{n - 1}", f"top{n - 1}") if n else ("", "0")
        (folder / f"M{n}.mch").write_text(
            f"MACHINE M{n} {sees} SETS MODE{n} = {{off{n}, on{n}}}"
            f" CONSTANTS top{n}, gap{n}, RANGE{n}"
            f" PROPERTIES top{n} = {100 + n} & gap{n} : 1..{before} + 9 & RANGE{n} = 0..top{n} END"
        )
        forms = (
            f"a : RANGE{n} => a <= top{n} + K",
            f"gap{n} <= {before} + K",
            f"off{n} = on{n} or K >= 0",
        )
        rules = [forms[k % len(forms)].replace("K", str(k)) for k in range(RULES)]
        (folder / f"M{n}.pmm").write_text(f"THEORY T IS {'; '.join(rules)} END")


def measured(components: int) -> tuple[float, float]:
    """Seconds, and the megabytes of the largest process."""
    with tempfile.TemporaryDirectory() as folder:
        write_project(Path(folder), components)
        started, command = time.perf_counter(), [sys.executable, "-m", "bmeta", "check", "."]
        process = subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True)
        assert process.stdout is not None
        summary = process.stdout.read().splitlines()[-1]
        usage, seconds = os.wait4(process.pid, 0)[2], time.perf_counter() - started
    print(f"{components} components, {summary}: {seconds:.1f} s, {usage.ru_maxrss / 1024:.0f} MB")
    return seconds, usage.ru_maxrss


if __name__ == "__main__":
    small, large = measured(20), measured(200)
    print(f"ratios: time {large[0] / small[0]:.1f}, memory {large[1] / small[1]:.1f}")
