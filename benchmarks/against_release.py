"""This checkout beside commit 5a6a6aa, in one run.

    python benchmarks/against_release.py cases        useful cases a second, on three topics
    python benchmarks/against_release.py run [OPTIONS]        the time of `bmeta run`
    python benchmarks/against_release.py check PATH [OPTIONS]     the time of `bmeta check`

Both get the same options. They take turns, and the medians are compared. `--times N`, before the
first word, sets the number of turns.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from statistics import median

CHECKOUT = Path(__file__).resolve().parents[1]
RELEASE = "5a6a6aa"
TOPICS = ("lifting", "binding", "substitution")
Figures = dict[str, float]  # by their units


def cpu_seconds_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system


class Version:
    """The sources, laid out as they are when installed."""

    def __init__(self, name: str, sources: Path, folder: Path) -> None:
        self.name, self.folder = name, folder
        shutil.copytree(sources / "bmeta", folder / "bmeta")
        for package in ("strategies", "properties"):
            shutil.copytree(sources / package, folder / "bmeta" / package)
        subprocess.run([sys.executable, "-m", "compileall", "-q", folder], check=True)

    def bmeta(self, *arguments: str) -> tuple[str, Figures]:
        """Returns what the command printed, and the time that it and its workers took."""
        env = {**os.environ, "PYTHONPATH": str(self.folder)}
        command = [sys.executable, "-m", "bmeta", *arguments]
        started, cpu_before = time.perf_counter(), cpu_seconds_of_children()
        done = subprocess.run(command, cwd=self.folder, env=env, stdout=subprocess.PIPE, text=True)
        seconds, cpu = time.perf_counter() - started, cpu_seconds_of_children() - cpu_before
        if not done.stdout:
            sys.exit(f"{self.name} ended with status {done.returncode}, and printed nothing")
        return done.stdout, {"seconds": seconds, "CPU-seconds": cpu}


def count_cases(version: Version, _: list[str]) -> tuple[str, Figures]:
    keyword = " or ".join(f"{topic}." for topic in TOPICS)
    version.bmeta("run", "-n", "1", "-k", keyword, "--seed", "1")
    report = json.loads((version.folder / "reports/report.json").read_text())
    results = [r for r in report["properties"] if r["name"].partition(".")[0] in TOPICS]
    cases = sum(r["cases"] - r["vacuous"] - r["unknown"] for r in results)
    return f"{cases:,} cases", {"cases a second": cases / sum(r["seconds"] for r in results)}


def time_run(version: Version, options: list[str]) -> tuple[str, Figures]:
    output, figures = version.bmeta("run", "--seed", "1", *options)
    return output.splitlines()[-2], figures


def time_check(version: Version, arguments: list[str]) -> tuple[str, Figures]:
    path, *options = arguments
    output, figures = version.bmeta("check", str(Path(path).resolve()), "--json", *options)
    return str(dict(Counter(rule["verdict"] for rule in json.loads(output)["rules"]))), figures


MEASURES = {"cases": count_cases, "run": time_run, "check": time_check}


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--times", type=int, default=3)
    parser.add_argument("what", choices=MEASURES)
    parser.add_argument("options", nargs=argparse.REMAINDER)
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=CHECKOUT)
        (release := folder / "release").mkdir()
        subprocess.run(["tar", "-x"], input=archive, cwd=release, check=True)
        taken: dict[Version, list[Figures]] = {
            Version(RELEASE, release, folder / "old"): [],
            Version("now", CHECKOUT, folder / "new"): [],
        }
        for _ in range(asked.times):
            for version, turns in taken.items():
                outcome, figures = MEASURES[asked.what](version, asked.options)
                turns.append(figures)
                shown = ", ".join(f"{number:,.2f} {unit}" for unit, number in figures.items())
                print(f"{version.name:7}  {shown}; {outcome}")
    for unit in figures:
        before, now = (median(turn[unit] for turn in turns) for turns in taken.values())
        print(f"median {unit}: {now:,.2f} against {before:,.2f}, ratio {now / before:.2f}")


if __name__ == "__main__":
    main()
