"""The command line. Commands import what they need when they run, so that --help is quick."""

import io
import os
import sys
import traceback
import warnings
from typing import Annotated

import typer

from crossframe.cli import analyse, files, pictures, record, report, study, validate
from crossframe.cli.progress import show_progress
from fem.errors import CrossframeError, CrossframeWarning
from fem.progress import listener

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (
    analyse.compare,
    analyse.run,
    analyse.modes,
    pictures.view,
    report.report,
    record.record,
    validate.validate,
    study.study,
    files.convert,
    files.example,
):
    app.command()(_command)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"crossframe {version('crossframe')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """A frame solver that checks its own answer.

    Exit codes: 0 done, 1 a cross-check failed, 2 bad input or an unstable structure.
    """


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows code page has no Greek letters
            stream.reconfigure(encoding="utf-8", errors="replace")
    listener.set(show_progress)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", CrossframeWarning)  # each command prints its own
            app(arguments, prog_name="crossframe")
    except CrossframeError as error:
        _stop(str(error), 2)
    except MemoryError:
        _stop("The job does not fit in memory; ask for fewer modes, steps or divisions.", 2)
    except Exception as error:
        if os.environ.get("CROSSFRAME_TRACEBACK"):
            traceback.print_exc()
        _stop(
            f"crossframe has a fault of its own ({error!r}). Please report it with your input; "
            "CROSSFRAME_TRACEBACK=1 shows where it happened.",
            3,
        )


def _stop(message: str, code: int) -> None:
    for line in message.splitlines():
        typer.echo(f"Error: {line}", err=True)
    sys.exit(code)
