"""The commands. Each imports what it needs when it runs, so that all start quickly."""

import sys
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from bmeta import __version__, interrupts
from bmeta.cli import audit, check, common, mutants, prove, replay
from bmeta.cli import run as run_command
from bmeta.pool import RECURSION_LIMIT
from bmeta.report.text import one_line


class _Command(TyperCommand):
    """A command whose usage line is given as text, since Typer would show Python types."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [self.options_metavar or ""]


app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_ARGUMENTS: dict[Any, str] = {
    run_command.run: "[PATH]...", check.check: "PATH...", audit.audit: "PATH...",
    prove.prove: "GOAL", replay.replay: "FILE", mutants.mutants: "",
}  # fmt: skip
for _command, _arguments in _ARGUMENTS.items():
    app.command(cls=_Command, options_metavar=f"[OPTIONS] {_arguments}".strip())(_command)


@app.callback(invoke_without_command=True)
def _top(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Is this piece of the B logic right?"""
    if version or context.invoked_subcommand is None:
        print(f"bmeta {__version__}" if version else context.get_help())
        raise typer.Exit(common.CLEAN if version else common.BAD_INPUT)


def refuse(message: str) -> int:
    sys.stdout.flush()
    print(f"bmeta: {one_line(message)}", file=sys.stderr)
    return common.BAD_INPUT


def run(arguments: list[str]) -> int:
    sys.setrecursionlimit(max(sys.getrecursionlimit(), RECURSION_LIMIT))
    try:
        return int(app(arguments, prog_name="bmeta", standalone_mode=False) or 0)
    except (KeyboardInterrupt, typer.Abort):
        return interrupts.STATUS
    except ModuleNotFoundError as error:
        if error.name != "bmeta.strategies":
            raise
        return refuse("a checkout hides the installed bmeta here; install it: pip install -e .")
    except common.BadInput as error:
        return refuse(str(error))
    except OSError as error:
        return refuse(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except Exception as error:
        # Typer has no public name for its usage errors.
        if not hasattr(error, "format_message"):
            raise
        return refuse(" ".join(error.format_message().split()))
