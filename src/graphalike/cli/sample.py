"""graphalike sample, and graphalike generate"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated

import typer

from graphalike.cli.sample_options import Out, SampleOptions, parse_settings
from graphalike.runtime.errors import GraphalikeError

if TYPE_CHECKING:
    from graphalike.run import SampleStream


def sample(
    model: Annotated[str, typer.Argument(metavar="MODEL", help="A file that `fit` wrote.")],
    out: Out,
    options: SampleOptions,
) -> None:
    """Sample synthetic networks from a fitted model."""
    from graphalike import models
    from graphalike.io.databases import output_format, shown
    from graphalike.io.writing.networks import choose_format

    if output_format(f"{model}/"):
        raise GraphalikeError(
            f"{shown(model)} is a database, not a model. Use `graphalike mimic`, or `fit` first."
        )
    fitted = models.load(model).with_settings(parse_settings(options.set), models.Stage.SAMPLE)
    has_events = getattr(fitted.parameters_, "events", None) is not None
    choose_format(out, options.format, typed=fitted.typed_ is not None, events=has_events)
    _write(fitted.stream, out, options)


def generate(
    name: Annotated[str, typer.Argument(metavar="NAME", help="One of `graphalike models`.")],
    out: Out,
    options: SampleOptions,
) -> None:
    """Sample networks from a model's stated settings, with no data."""
    from graphalike import models

    model = models.create(name).with_settings(parse_settings(options.set), models.Stage.GENERATE)
    _write(model.generate_stream, out, options)


def _write(stream: Callable[..., "SampleStream"], out: str, options: SampleOptions) -> None:
    from graphalike.io.databases import shown

    record = stream(scale=options.scale, size=options.size, seed=options.seed, threads=options.threads).write(
        out,
        format=options.format,
        count=options.count,
        overwrite=options.overwrite,
        resume=options.resume,
        cluster=options.cluster,
    )
    if options.count > 1:
        print(f"Wrote {options.count:,} samples to {shown(out)}.")
    else:
        events = f"{record['events']:,} events on " if "events" in record else ""
        print(f"Wrote {record['nodes']:,} nodes and {events}{record['edges']:,} edges to {shown(out)}.")
