"""graphalike fit"""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from graphalike.cli.inputs import InputOptions
from graphalike.cli.sample_options import ModelName, Real, Settings, parse_settings
from graphalike.runtime.defaults import DEFAULT_FIT_SEED, DEFAULT_MODEL
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import inform
from graphalike.runtime.wording import counted

if TYPE_CHECKING:
    from graphalike.models import Model
    from graphalike.network import EventStream, Network, TypedNetwork


def fit(
    real: Real,
    *,
    out: Annotated[str, typer.Option("--output", "-o", metavar="MODEL", help="The model file to write.")],
    inputs: InputOptions,
    model: ModelName = DEFAULT_MODEL,
    set: Settings = None,
    seed: Annotated[
        int, typer.Option(metavar="S", help="For fits that search at random.")
    ] = DEFAULT_FIT_SEED,
    threads: Annotated[int | None, typer.Option(metavar="T", help="By default, one a core.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier model file.")] = False,
) -> None:
    """Learn a model from a real network, and save it."""
    from graphalike import api
    from graphalike.io.databases import output_format, shown
    from graphalike.models.storage.model_file import model_file
    from graphalike.runtime.threads import thread_limit

    if output_format(f"{out}/"):
        raise GraphalikeError(
            f"A model is a file, and {shown(out)} is a database. Give a path: -o shop.model."
        )
    with thread_limit(threads), model_file(out, overwrite=overwrite) as save:
        fitted = api.fit(*network_and_model(real, inputs, model, set), seed=seed)
        save(fitted)
    print(f"Wrote the {fitted.name} model to {out}.")


def network_and_model(
    real: str, inputs: InputOptions, name: str, settings: list[str] | None
) -> tuple["Network | TypedNetwork | EventStream", "Model[Any] | str"]:
    from graphalike import api
    from graphalike.io import as_network
    from graphalike.network import EventStream

    model = api.choose(name, parse_settings(settings))
    network = inputs.read(real, model.stated_kinds if model else None)
    if model is None:
        network = as_network(network)
    what = name if model else "each model that applies"
    if isinstance(network, EventStream):
        rows = counted(network.num_events, "event")
    else:
        rows = f"{network.num_edges:,} edges"
    if not (model and model.spends_privacy):
        inform(f"Fitting {what} to {network.num_nodes:,} nodes and {rows}.")
    return network, model or name
