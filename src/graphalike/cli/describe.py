"""graphalike describe"""

from typing import Annotated

import typer

from graphalike.cli.inputs import InputOptions
from graphalike.cli.results import ResultOptions


def describe(
    subject: Annotated[str, typer.Argument(metavar="NETWORK_OR_MODEL", help="A network or a model file.")],
    results: ResultOptions,
    inputs: InputOptions,
) -> None:
    """Sum up a network or a fitted model."""
    from graphalike import evaluate
    from graphalike.io.databases import database_format
    from graphalike.models import load
    from graphalike.models.storage.model_file import is_model_file

    is_model = not database_format(subject) and (subject.endswith(".model") or is_model_file(subject))
    read = load if is_model else inputs.read
    results.deliver(lambda: evaluate.describe(read(subject)))
