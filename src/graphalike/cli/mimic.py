"""graphalike mimic"""

from graphalike.cli.console import stdout
from graphalike.cli.fit import network_and_model
from graphalike.cli.inputs import InputOptions
from graphalike.cli.results import Shareable, warn_of_real_data
from graphalike.cli.sample_options import ModelName, Out, Real, SampleOptions
from graphalike.runtime.defaults import DEFAULT_MODEL
from graphalike.runtime.feedback import inform

REPORT = "report.html"


def mimic(
    real: Real,
    out: Out,
    options: SampleOptions,
    inputs: InputOptions,
    model: ModelName = DEFAULT_MODEL,
    shareable: Shareable = False,
) -> None:
    """Fit, sample and compare in one go. Writes the sample, and a report as OUT/report.html."""
    from graphalike import api
    from graphalike.cli.rehearsal import rehearsing
    from graphalike.evaluate import compare
    from graphalike.io import write, write_ensemble
    from graphalike.io.writing.networks import choose_format, output_for
    from graphalike.models.order import ModelOrder
    from graphalike.report.terminal import rendered
    from graphalike.run.cluster import connected
    from graphalike.run.sample_stream import check_whole_output, whole_samples
    from graphalike.runtime.threads import thread_limit
    from graphalike.sampling.seeds import ensemble_seeds, settle_seed

    overwrite = check_whole_output(
        out, options.format, options.count, options.overwrite, options.resume, (REPORT,)
    )
    with thread_limit(options.threads), connected(options.cluster) as workers:
        seed = settle_seed(options.seed)
        network, chosen = network_and_model(real, inputs, model, options.set)
        with rehearsing(network, model, shareable):
            order = ModelOrder(api.fit(network, chosen, seed=seed), options.scale, options.size, stated=False)
            samples = list(whole_samples(order, ensemble_seeds(seed, options.count), workers))
            comparison = compare(network, *samples)
            extras = {REPORT: comparison.html(shareable=shareable)}
        if options.count > 1:
            write_ensemble(samples, out, format=options.format, overwrite=overwrite, extras=extras)
        else:
            write(samples[0], out, format=options.format, overwrite=overwrite, extras=extras)
    stdout.print(rendered(comparison.blocks()))
    report = output_for(out, choose_format(out, options.format)).name_for(REPORT)
    inform(f"Wrote {out}, with {report}.")
    if not shareable:
        warn_of_real_data(report)
