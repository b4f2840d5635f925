import os
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import bmeta.kernel
import bmeta.properties
import bmeta.strategies
from bmeta.checker import check_file

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def rewrite(module, text):
    """Python would trust its bytecode after an edit of the same length in the same second."""
    module.write_text(text)
    for compiled in module.parent.glob(f"__pycache__/{module.stem}.*"):
        compiled.unlink()


class Cli:
    """The command line, in a folder of its own."""

    def __init__(self, folder):
        self.folder, self.env = folder, dict(os.environ)
        self.env.pop("PYTEST_XDIST_WORKER", None)  # ours, and not the one under test
        self.source = folder / "source" / "bmeta"

    def command(self, *arguments):
        seed = ["--seed", "1"] * (arguments[:1] == ("run",) and "--seed" not in arguments)
        return [sys.executable, "-m", "bmeta", *map(str, arguments), *seed]

    def __call__(self, *arguments):
        done = subprocess.run(
            self.command(*arguments),
            cwd=self.folder,
            env=self.env,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert "Traceback" not in done.stdout + done.stderr
        return done

    def start(self, *arguments):
        return subprocess.Popen(
            self.command(*arguments),
            cwd=self.folder,
            env=self.env,
            text=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        )

    def refuses(self, *arguments):
        """The one line of a refusal."""
        done = self(*arguments)
        assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1), done
        return done.stderr

    def use_copy(self):
        """From now on, runs a copy of bmeta that the test may change."""
        if not self.source.exists():
            shutil.copytree(Path(bmeta.kernel.__file__).parents[1], self.source)
            for package in (bmeta.strategies, bmeta.properties):
                folder = Path(package.__file__).parent
                shutil.copytree(folder, self.source / folder.name, dirs_exist_ok=True)
            self.env.update(PYTHONPATH=str(self.source.parent))
        return self.source

    def edit(self, path, old, new):
        file = self.use_copy() / path
        text = file.read_text()
        assert text.count(old) == 1
        rewrite(file, text.replace(old, new))

    def only_properties(self, text):
        folder = self.use_copy() / "properties"
        for module in folder.glob("test_*.py"):
            module.unlink()
        header = (
            "import os, time\nfrom hypothesis import given\nfrom bmeta.strategies import *\n"
            "from bmeta.testing import *\nfrom bmeta import kernel as k\n"
        )
        rewrite(folder / "test_own.py", header + text)


@pytest.fixture
def cli(tmp_path):
    return Cli(tmp_path)


@pytest.fixture
def project(tmp_path):
    def check(rules, rule_file="Main.pmm", files={}, **components):
        """`A_ref="..."` is the file A.ref, and `A` is A.mch. Any other is among `files`."""
        files = {**files, rule_file: f"THEORY T IS {'; '.join(rules)} END"}
        for name, text in components.items():
            files[".".join(name.rsplit("_", 1)) if "_" in name else f"{name}.mch"] = text
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        with warnings.catch_warnings(record=True) as notices:
            warnings.simplefilter("always")
            verdicts = check_file(tmp_path / rule_file, timeout=120, repairs=False, **check.options)
        check.notices = "\n".join(str(notice.message) for notice in notices)
        if isinstance(rules, dict):
            assert dict(zip(rules, [v.verdict for v in verdicts], strict=True)) == rules
        return verdicts

    check.options = {}
    return check
