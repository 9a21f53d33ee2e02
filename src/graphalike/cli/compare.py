"""graphalike compare"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from graphalike.cli.inputs import InputOptions
from graphalike.cli.results import ResultOptions, Shareable, warn_of_real_data
from graphalike.cli.sample_options import Real
from graphalike.runtime.errors import GraphalikeError

if TYPE_CHECKING:
    from graphalike.evaluate import Comparison
    from graphalike.io.storage.places import Address
    from graphalike.network import Network, TypedNetwork


def compare(
    real: Real,
    synthetic: Annotated[
        list[str], typer.Argument(metavar="SYNTHETIC...", help="Samples, or the folder that --count wrote.")
    ],
    results: ResultOptions,
    inputs: InputOptions,
    shareable: Shareable = False,
) -> None:
    """Show how close synthetic networks came to a real one, and what they reveal of it."""
    if shareable and not results.html:
        raise GraphalikeError("--shareable is for the report. Add --html FILE.")

    def work() -> "Comparison":
        from graphalike import evaluate
        from graphalike.network import EventStream, TypedNetwork

        network = inputs.read(real)
        paths = [member for path in synthetic for member in _members(path)]
        if isinstance(network, TypedNetwork):
            return evaluate.compare(network, *(_read_typed_sample(path, inputs) for path in paths))
        as_real = replace(inputs, events=True) if isinstance(network, EventStream) else inputs
        return evaluate.compare(network, *(_read_sample(path, as_real, network.directed) for path in paths))

    results.deliver(work, shareable=shareable)
    if results.html and not shareable:
        warn_of_real_data(results.html)


def _members(path: str) -> Sequence["Address"]:
    from graphalike.io.databases import database_format
    from graphalike.io.reading.folders import samples_in
    from graphalike.io.storage.places import place_of

    return [path] if database_format(path) else samples_in(place_of(path))


def _read_typed_sample(path: "Address", inputs: InputOptions) -> "Network | TypedNetwork":
    """With as many of the real network's options as fit. Its kinds will be the real ones in any case."""
    for options in (inputs, InputOptions(tables=inputs.tables, key=inputs.key)):
        if options != InputOptions():
            with suppress(GraphalikeError):
                return options.read(path)
    return InputOptions().read(path)


def _read_sample(path: "Address", inputs: InputOptions, directed: bool) -> "Network":
    """Our own output describes itself. Any other is read like the real network, where it is laid out so."""
    from graphalike.io.databases import database_format
    from graphalike.io.reading.folders import folder_record
    from graphalike.io.storage.places import place_of

    if database_format(path):
        return InputOptions().read(path)
    record = folder_record(place_of(path))
    if "folder_format" in record or "node_types" in record:
        return InputOptions(events=False if inputs.events is False else None).read(path)
    plainly = InputOptions(
        directed=inputs.directed if "directed" in record else directed, events=inputs.events
    )
    alike = replace(inputs, nodes=None, memberships=None, attributes=None, directed=plainly.directed)
    if alike != plainly:
        with suppress(GraphalikeError):
            return alike.read(path)
    return plainly.read(path)
