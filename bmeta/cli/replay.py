"""`bmeta replay`"""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bmeta.cli import common

if TYPE_CHECKING:
    from bmeta.kernel import Theorem
    from bmeta.notation import Scope

MAX_BYTES = 1 << 30


def _check_coq_output(out: Path, proof: Path) -> None:
    if out.exists() and proof.exists() and out.samefile(proof):
        raise common.BadInput(f"{out}: --coq would overwrite the proof itself")
    if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_']*\.v", out.name):
        raise common.BadInput(
            f"{out}: coqc needs a name like my_proof.v: a letter, then letters, digits or _, and .v"
        )
    if out.exists() and not out.is_file():
        raise common.BadInput(f"cannot write {out}: it is not a regular file")


def _export(theorem: "Theorem", scope: "Scope", proof: Path, out: Path) -> None:
    from bmeta.coq.export import ExportError, coq_file
    from bmeta.report.files import write_atomically

    try:
        text = coq_file(theorem, scope)
    except ExportError as error:
        raise common.BadInput(f"{proof}: not exported: {error}") from None
    common.writable_folder(out.parent)
    write_atomically(out, text)


def replay(
    file: Annotated[Path, typer.Argument(metavar="FILE", hidden=True)],
    show: Annotated[bool, typer.Option("--show", help="Print the derivation.")] = False,
    coq: Annotated[
        Path | None,
        typer.Option("--coq", metavar="OUT.v", help="Also write the proof for coqc to check."),
    ] = None,
) -> int:
    """Check a saved proof with the kernel alone.

    FILE is a proof from 'bmeta prove --save' or 'bmeta check --proofs'.
    """
    from bmeta import kernel
    from bmeta.notation.proof_file import load_proof
    from bmeta.notation.storage import RefusedStep, StorageError
    from bmeta.report.derivation import derivation_lines, sequent_text
    from bmeta.report.terminal import say, say_rows

    if coq is not None:
        _check_coq_output(coq, file)
    with file.open("rb") as opened:
        data = opened.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise common.BadInput(f"{file}: larger than the limit of {MAX_BYTES >> 20} MiB")
    try:
        theorem, scope = load_proof(data)
    except RefusedStep as error:
        say(f"{file}: {error}", "failed")
        return common.FINDING
    except StorageError as error:
        raise common.BadInput(f"{file}: {error}") from None
    say(sequent_text(theorem, scope), "proved")
    say_rows([("by", f"{len(kernel.steps(theorem)):,} kernel steps, each checked again")])
    if coq is not None:
        _export(theorem, scope, file, coq)
        say_rows([("wrote", f"{coq}, for coqc to check")])
    for line in derivation_lines(theorem, scope) if show else ():
        say(line)
    return common.CLEAN
