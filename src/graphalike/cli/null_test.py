"""graphalike test"""

# ruff: noqa: PT028 (a command, not a pytest test)

from typing import Annotated

import typer

from graphalike.cli.inputs import InputOptions
from graphalike.cli.results import ResultOptions
from graphalike.cli.sample_options import ClusterAddress, Real, Settings, parse_settings

STATISTIC_HELP = (
    "triangles, clustering, transitivity, reciprocity, degree_assortativity, largest_degree, largest_core, "
    "giant, path_length, modularity, spectral_radius or assortativity:COLUMN. For events also burstiness, "
    "node_burstiness, memory, node_memory, lifetime, sent_to_many, reach, outbreak and, with an optional "
    ":SECONDS, temporal_triangles, repeat, reply, same_sender, same_receiver, passed_on, passed_back or "
    "shared_node."
)
NULL_HELP = (
    "The null model; by default configuration. For events times-shuffled (the default), gaps-shuffled, "
    "links-shuffled or twin."
)


def test(
    real: Real,
    *,
    statistic: Annotated[str, typer.Option(metavar="NAME", help=STATISTIC_HELP)],
    results: ResultOptions,
    inputs: InputOptions,
    null: Annotated[str | None, typer.Option(metavar="MODEL", help=NULL_HELP)] = None,
    samples: Annotated[int, typer.Option(metavar="N", help="The p-value is at least 1/(N+1).")] = 199,
    alternative: Annotated[
        str, typer.Option(metavar="SIDE", help="two-sided, greater or less.")
    ] = "two-sided",
    ignore_sides: Annotated[
        bool, typer.Option("--ignore-sides", help="Let the null model mix the sides of a two-mode network.")
    ] = False,
    set: Settings = None,
    seed: Annotated[int | None, typer.Option(metavar="S", help="By default, drawn and printed.")] = None,
    cluster: ClusterAddress = None,
) -> None:
    """Ask whether a statistic of a network or a log is surprising under a null model."""
    from graphalike.evaluate.nulls.result import NullTest
    from graphalike.evaluate.nulls.testing import default_null, null_model, null_test

    settings = parse_settings(set)
    model = null and null_model(null, settings)

    def tested() -> NullTest:
        network = inputs.read(real)
        return null_test(
            network,
            statistic,
            model or null_model(default_null(network), settings),
            samples=samples,
            alternative=alternative,
            ignore_sides=ignore_sides,
            seed=seed,
            cluster=cluster,
        )

    results.deliver(tested)
