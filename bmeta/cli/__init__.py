"""The command line. Nothing slow is imported until a signal can be handled."""

import gc
import os
import sys

from bmeta import interrupts


def main(arguments: list[str] | None = None) -> int:
    scratch: list[str] = []

    def clean_up() -> None:
        for folder in scratch:
            shutil.rmtree(folder, ignore_errors=True)

    with interrupts.ending_the_process(clean_up):
        import shutil
        import tempfile

        from bmeta.cli import app, streams

        streams.make_tolerant()
        with interrupts.blocked():
            scratch.append(tempfile.mkdtemp(prefix="bmeta-"))
        # Hypothesis would leave a cache folder wherever the user happens to be.
        tempfile.tempdir = os.environ["HYPOTHESIS_STORAGE_DIRECTORY"] = scratch[0]
        try:
            status = app.run(sys.argv[1:] if arguments is None else arguments)
            lost = streams.lost_output()
            return app.refuse(lost) if lost else status
        finally:
            gc.freeze()  # or Python would search every object for cycles as it exits
            tempfile.tempdir = None
            clean_up()
