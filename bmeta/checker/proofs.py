"""The folder of `--proofs`: a file for each sequent that the kernel has derived."""

import hashlib
import re
from pathlib import Path

from bmeta.checker.verdicts import Verdict


def proof_files(verdict: Verdict, folder: Path) -> dict[Path, str]:
    """Takes the proofs' texts out of the verdict, and puts their places in it.

    A file is named by its sequent too, so that rules of one name never share one.
    """
    files, placed = {}, []
    for derived in verdict.derived:
        digest = hashlib.sha256(derived["sequent"].encode(errors="replace")).hexdigest()[:10]
        stem = re.sub(r"[^A-Za-z0-9_.]", "_", verdict.name)[:100]
        files[path := folder / f"{stem}-{digest}.json"] = derived["proof"]
        placed.append({"sequent": derived["sequent"], "file": str(path)})
    verdict.derived = placed
    return files
