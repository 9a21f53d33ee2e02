"""graphalike mimic"""

import re
from contextlib import nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from graphalike.cli.console import stdout
from graphalike.cli.fit import network_and_model
from graphalike.cli.inputs import InputOptions
from graphalike.cli.results import Shareable, warn_of_real_data
from graphalike.cli.sample_options import ModelName, Out, Real, SampleOptions, parse_settings
from graphalike.runtime.defaults import DEFAULT_MODEL
from graphalike.runtime.feedback import inform, muted, note

if TYPE_CHECKING:
    from graphalike.models.order import ModelOrder
    from graphalike.network import EventStream, TypedNetwork
    from graphalike.run.cluster import Cluster

REPORT = "report.html"
MOST_ROWS_COMPARED = 5_000_000


def mimic(
    real: Real,
    out: Out,
    options: SampleOptions,
    inputs: InputOptions,
    model: ModelName = DEFAULT_MODEL,
    shareable: Shareable = False,
) -> None:
    """Fit, sample and compare in one go. Writes the sample, and a report as OUT/report.html.

    The report of a file is FILE.report.html, and that of a PostgreSQL database is NAME.report.html.
    The model private writes none, since a report shows real data.
    """
    from graphalike import api
    from graphalike.cli.rehearsal import rehearsing
    from graphalike.evaluate import compare
    from graphalike.io.databases import FORMATS as DATABASES
    from graphalike.io.databases import database_format, shown
    from graphalike.io.databases.writing import refuse_source
    from graphalike.io.writing.networks import choose_format, depends_on_types, output_for
    from graphalike.models.order import ModelOrder
    from graphalike.network import EventStream, Network, TypedNetwork
    from graphalike.report.pages import page_file
    from graphalike.report.terminal import rendered
    from graphalike.run.cluster import connected
    from graphalike.run.sample_stream import check_whole_output, whole_samples
    from graphalike.runtime.threads import thread_limit
    from graphalike.sampling.seeds import ensemble_seeds, settle_seed

    format = choose_format(out, options.format)
    on_server, count = format == "postgresql", options.count
    named = api.choose(model, parse_settings(options.set))
    reports = not (named and named.spends_privacy)
    extras = (REPORT,) if reports and not on_server else ()
    if format in DATABASES:
        refuse_source(real, out)

    def checked(format: str | None) -> bool:
        return check_whole_output(out, format, count, options.overwrite, options.resume, extras)

    must_read_first = depends_on_types(out, options.format) and not database_format(real)
    overwrite = options.overwrite if must_read_first else checked(options.format)
    report = _report_for_server(shown(out)) if on_server else REPORT
    with (
        page_file(report, overwrite=overwrite) if reports and on_server else nullcontext() as save_report,
        thread_limit(options.threads),
        connected(options.cluster) as workers,
    ):
        with nullcontext() if reports else muted():  # no seed repeats a fit that spends privacy
            seed = settle_seed(options.seed)
        network, chosen = network_and_model(real, inputs, model, options.set)
        typed, events = isinstance(network, TypedNetwork), isinstance(network, EventStream)
        format = choose_format(out, options.format, typed=typed, events=events)
        if must_read_first:
            overwrite = checked(format)
        with nullcontext() if isinstance(network, TypedNetwork) else rehearsing(network, model, shareable):
            order = ModelOrder(api.fit(network, chosen, seed=seed), options.scale, options.size, stated=False)
            compared = order if isinstance(network, Network) else _comparable(order, seed, count, network)
            samples = list(whole_samples(compared, ensemble_seeds(seed, count), workers))
            comparison = compare(network, *samples)
            page = comparison.html(shareable=shareable) if reports else ""
        resume, drawn = options.resume and format not in DATABASES, samples if compared is order else []
        settled = replace(options, seed=seed, overwrite=overwrite, resume=resume)
        _write(order, drawn, out, settled, workers, dict.fromkeys(extras, page))
        if save_report:
            save_report(page)
    report = report if on_server else output_for(out, format).name_for(REPORT)
    stdout.print(rendered(comparison.blocks()))
    if not reports:
        note(f"Wrote {shown(out)}, with no report. The figures above are real, and for the owner alone.")
        return
    inform(f"Wrote {shown(out)}, with {report}.")
    if not shareable:
        warn_of_real_data(report)


def _report_for_server(url: str) -> str:
    database = re.fullmatch(r"[^/]*//[^/]*/(\w[\w-]*)", url.partition("?")[0])
    return f"{database[1] if database else 'postgresql'}.{REPORT}"


def _comparable(
    order: "ModelOrder", seed: int, count: int, real: "TypedNetwork | EventStream"
) -> "ModelOrder":
    """The order itself, or one of the real size where its samples are too large to hold and compare."""
    from graphalike.models import Stage
    from graphalike.models.order import ModelOrder
    from graphalike.network import EventStream
    from graphalike.sampling import Plan

    plan, as_real = order.plan(seed, aloud=True), dict[str, Any]()
    if isinstance(real, EventStream):
        assert isinstance(plan, Plan)
        links, real_links = plan.expected_rows["events"], real.num_events
        what, extent, as_real["span"] = "events", "size and period", 1
    else:
        links, real_links = plan.expected_edges, real.num_edges
        what, extent, as_real["scale"] = "edges", "size", {}
    rows = plan.num_nodes + links
    if count * rows <= MOST_ROWS_COMPARED or rows <= 2 * (real.num_nodes + real_links):
        return order
    note(
        f"{count * rows:,.0f} nodes and {what} are too many to compare, so the report is on a sample of the "
        f"real {extent}, from the same model and seed."
    )
    return ModelOrder(order.model.with_settings(as_real, Stage.SAMPLE), None, None, stated=False)


def _write(
    order: "ModelOrder",
    samples: list[Any],
    out: str,
    options: SampleOptions,
    workers: "Cluster | None",
    extras: dict[str, str],
) -> None:
    """The `samples` in memory where they serve, and otherwise the order as a stream."""
    from graphalike.io import write, write_ensemble
    from graphalike.io.writing.typed import write_typed
    from graphalike.network import TypedNetwork
    from graphalike.run import SampleStream

    how: dict[str, Any] = {"format": options.format, "overwrite": options.overwrite, "extras": extras}
    is_plain = bool(samples) and not isinstance(samples[0], TypedNetwork)
    if len(samples) == 1:
        (write if is_plain else write_typed)(samples[0], out, **how)
    elif is_plain:
        write_ensemble(samples, out, **how)
    else:
        stream, cluster = SampleStream(order, options.seed, None), workers and workers.client
        stream.write(out, count=options.count, resume=options.resume, cluster=cluster, **how)
