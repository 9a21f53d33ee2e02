"""The list of commands, and how a run ends."""

import re
import sys
from collections.abc import Callable, Sequence
from typing import Annotated, Any, NoReturn

import typer
from typer.core import TyperCommand, TyperGroup, TyperOption

from graphalike.cli.anomalies import anomalies
from graphalike.cli.compare import compare
from graphalike.cli.console import escape_what_cannot_be_encoded, feedback_on_stderr, print_error
from graphalike.cli.describe import describe
from graphalike.cli.fit import fit
from graphalike.cli.mimic import mimic
from graphalike.cli.models import models
from graphalike.cli.null_test import test
from graphalike.cli.option_groups import with_option_groups
from graphalike.cli.rank import rank
from graphalike.cli.sample import generate, sample
from graphalike.runtime.errors import GraphalikeError
from graphalike.version import __version__

USER_MISTAKE = 2

COMMANDS: list[Callable[..., None]] = [
    mimic,
    fit,
    sample,
    generate,
    compare,
    describe,
    rank,
    test,
    anomalies,
    models,
]


def _with_bare_flags(parameters: list[Any]) -> list[Any]:
    """Newer versions of Typer show `<bool>` after a flag, as if it took a value."""
    for parameter in parameters:
        if isinstance(parameter, TyperOption) and parameter.is_flag:
            parameter.metavar = ""
    return parameters


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_flags(super().get_params(ctx))


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_flags(super().get_params(ctx))

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except Exception as error:
            # Typer repeats an argument that it cannot place, and a database's URL may hold a password.
            if isinstance(message := vars(error).get("message"), str) and "://" in message:
                from graphalike.io.databases import shown

                vars(error)["message"] = re.sub(r"[\w+]+://.*", lambda url: shown(url[0]), message)
            raise


app = typer.Typer(cls=_Group, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
for command in COMMANDS:
    app.command(command.__name__, cls=_Command)(with_option_groups(command))


def _print_version(asked: bool) -> None:
    if asked:
        print(f"graphalike {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Learn a model from a real network, sample look-alikes at any size, and see how close they came."""


def main(arguments: Sequence[str] | None = None) -> None:
    escape_what_cannot_be_encoded()
    try:
        with feedback_on_stderr():
            app(arguments, prog_name="graphalike")
    except GraphalikeError as error:
        _fail(str(error))
    except MemoryError:
        _fail("Ran out of memory. Ask for a smaller --scale or --size, or use a larger machine.")
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}." if error.filename else f"{error}.")


def _fail(message: str) -> NoReturn:
    print_error(message)
    sys.exit(USER_MISTAKE)
