"""The options that say what to sample and where to write it."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer

from graphalike.runtime.errors import GraphalikeError


def _option(*flags: str, metavar: str | None = None, help: str) -> Any:
    return typer.Option(*flags, metavar=metavar, help=help, show_default=False, rich_help_panel="Sampling")


Real = Annotated[
    str,
    typer.Argument(
        metavar="REAL", help="A folder, a file of edges, a SQLite or DuckDB file, or a PostgreSQL URL."
    ),
]
Out = Annotated[
    str, typer.Option("--output", "-o", metavar="OUT", help="The folder, file or database to write.")
]
ModelName = Annotated[
    str, typer.Option("--model", metavar="NAME", help="One of `graphalike models`, or auto for the best.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="A setting from `graphalike models NAME`. Repeatable."),
]
ClusterAddress = Annotated[
    str | None,
    _option("--cluster", metavar="local|ADDRESS", help="Share the work among Dask workers, new or running."),
]


@dataclass(frozen=True)
class SampleOptions:
    scale: Annotated[float | None, _option("--scale", metavar="X", help="Times the nodes; 1 by default.")] = (
        None
    )
    size: Annotated[int | None, _option("--size", metavar="NODES", help="Nodes, in place of --scale.")] = None
    seed: Annotated[int | None, _option("--seed", metavar="S", help="By default, drawn and printed.")] = None
    count: Annotated[int, _option("--count", metavar="K", help="Write K samples, to OUT/1, OUT/2 ...")] = 1
    set: Settings = None
    format: Annotated[
        str | None,
        _option(
            "--format",
            metavar="FORMAT",
            help="By default, by OUT's extension, or csv. `tables` gives a database's own tables as CSV.",
        ),
    ] = None
    threads: Annotated[int | None, _option("--threads", metavar="T", help="By default, one a core.")] = None
    overwrite: Annotated[bool, _option("--overwrite", help="Replace what graphalike wrote before.")] = False
    resume: Annotated[bool, _option("--resume", help="Carry on with an unfinished run.")] = False
    cluster: ClusterAddress = None


def parse_settings(pairs: list[str] | None) -> dict[str, str]:
    settings = {}
    for pair in pairs or []:
        key, equals, value = pair.partition("=")
        if not equals or not key.strip():
            raise GraphalikeError(f"--set takes KEY=VALUE, such as effort=2, not {pair!r}.")
        settings[key.strip()] = value.strip()
    return settings
