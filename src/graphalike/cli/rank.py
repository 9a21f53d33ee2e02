"""graphalike rank"""

from typing import Annotated

import typer

from graphalike.cli.inputs import InputOptions
from graphalike.cli.results import ResultOptions
from graphalike.cli.sample_options import ClusterAddress, Real


def rank(
    real: Real,
    *,
    results: ResultOptions,
    inputs: InputOptions,
    models: Annotated[
        str | None, typer.Option(metavar="A,B", help="By default, all that apply.", show_default=False)
    ] = None,
    budget: Annotated[float, typer.Option(metavar="SECONDS", help="The time that the models share.")] = 300,
    samples: Annotated[int, typer.Option(metavar="N", help="Samples to score for each model.")] = 3,
    seed: Annotated[int | None, typer.Option(metavar="S", help="By default, drawn and printed.")] = None,
    cluster: ClusterAddress = None,
) -> None:
    """Fit the models that apply to a network, and list them best first."""
    from graphalike import evaluate

    results.deliver(
        lambda: evaluate.rank(
            inputs.read(real), models, budget=budget, samples=samples, seed=seed, cluster=cluster
        )
    )
