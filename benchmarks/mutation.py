"""cosmic-ray on a copy of the kernel, with the properties as the only tests: tox -e cosmic-ray

It fails if a survivor is not in survivors.txt, which says why each is harmless.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
TOPICS = "conditions agreement decidable encodings depth paper rules"

CONFIG = """
[cosmic-ray]
module-path = "bmeta/kernel"
timeout = 120.0
test-command = "{command}"
excluded-modules = []
[cosmic-ray.distributor]
name = "local"
"""


def outcomes(folder: Path) -> list[dict[str, str]]:
    skip = shutil.ignore_patterns("__pycache__")
    shutil.copytree(HERE.parent / "bmeta", folder / "bmeta", ignore=skip)
    for package in ("strategies", "properties"):
        shutil.copytree(HERE.parent / package, folder / "bmeta" / package, ignore=skip)
    modules = " ".join(f"bmeta/properties/test_{topic}.py" for topic in TOPICS.split())
    command = f"{Path(sys.executable).as_posix()} -m pytest -xq --tb=no {modules}"
    (folder / "config.toml").write_text(CONFIG.format(command=command))
    env = {**os.environ, "BMETA_PROFILE": "quick", "BMETA_CASES": "25"}
    env["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    env.pop("PYTHONDONTWRITEBYTECODE", None)

    def cosmic_ray(*arguments: str) -> str:
        program = Path(sys.executable).with_name("cosmic-ray")
        return subprocess.check_output([program, *arguments], cwd=folder, env=env, text=True)

    # cosmic-ray writes no bytecode, so compile all but the kernel once.
    subprocess.run(command.split(), cwd=folder, env=env, check=True)
    shutil.rmtree(folder / "bmeta" / "kernel" / "__pycache__")
    cosmic_ray("init", "config.toml", "session.sqlite")
    cosmic_ray("exec", "config.toml", "session.sqlite")
    return [json.loads(line)[1] for line in cosmic_ray("dump", "session.sqlite").splitlines()]


def change(diff: str) -> str:
    lines = [line for line in diff.splitlines() if not line.startswith(("+++", "---"))]
    added, removed = (
        " ".join(line[1:].strip() for line in lines if line[:1] == sign).strip() for sign in "+-"
    )
    return added or f"removed: {removed}"


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        results = outcomes(Path(folder))
    survivors = sorted(change(r["diff"]) for r in results if r["test_outcome"] == "survived")
    explained = (HERE / "survivors.txt").read_text().splitlines()
    for survivor in survivors:
        print("explained " if survivor in explained else "NEW       ", survivor)
    print(f"{len(results)} mutants, {len(survivors)} survivors")
    return int(not set(survivors) <= set(explained))


if __name__ == "__main__":
    sys.exit(main())
