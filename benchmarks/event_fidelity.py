"""`twin` on logs of events, scored by a program that shares no code with it."""

import numpy as np

import graphalike as ga
from benchmarks.harness import Table, refereed, shared
from graphalike.runtime.feedback import muted
from graphalike.runtime.threads import map_in_order

TITLE = "Logs of events: fidelity"
METHOD = """
Default settings, with a fit and a sample for each of seeds 1 to 3. The error is the mean of 11 to 15
distances between 0 and 1, from an independent scorer that is kept with the real logs. It also scores the
merged graph, and counts the distinctive real timelines that come back; those two are the worst of the seeds.
The figures of the Motif Transition Model (Liu and Sariyuce 2023) come with the data.

The last three columns are for seed 1. A sample with `span=3` is set against the real log: its period and its
events as multiples, and the total variation distance between their hours of the week. The outbreak is the
largest gap between the median curves of `stats.outbreak_curve`, as a share of the nodes, where an event
infects with the chance 1, 0.1 and 0.01.
"""
PUBLISHED = {
    "college_msg": 0.291,
    "copenhagen_sms": 0.166,
    "dgd_payments": 0.322,
    "manufacturing_email": 0.289,
    "workplace": 0.318,
}
SEEDS, SPAN, CHANCES = (1, 2, 3), 3, (1, 0.1, 0.01)
NO_DISTANCES = ("error", "merged", "copied")


def run() -> Table:
    rows, errors = [], []
    for name, published in PUBLISHED.items():
        scores, further = zip(*map_in_order(_scores, [(name, seed) for seed in SEEDS]), strict=True)
        errors.append([each["error"] for each in scores])
        means = {key: np.mean([each[key] for each in scores]) for key in scores[0] if key not in NO_DISTANCES}
        worst = sorted(means, key=means.get)[:-3:-1]
        rows.append(
            {
                "Log": f"`{name}`",
                "Error": f"{np.mean(errors[-1]):.3f}",
                "Worst seed": f"{max(errors[-1]):.3f}",
                "Motif model": f"{published:.3f}",
                "Merged": f"{max(each['merged'] for each in scores):.3f}",
                "Copied": f"{max(each['copied'] for each in scores):.3f}",
                "Largest distances": ", ".join(f"{key.replace('_', ' ')} {means[key]:.2f}" for key in worst),
                **further[0],
            }
        )
    means = {"Error": f"**{np.mean(errors):.3f}**", "Motif model": f"{np.mean(list(PUBLISHED.values())):.3f}"}
    return [*rows, {"Log": "**Mean**", **means}]


def _scores(job):
    folder, seed = shared(f"data/events/{job[0]}"), job[1]
    with muted():
        model = ga.fit(real := ga.read(folder, events=True), seed=seed)
        sample = model.sample(seed=seed)
        further = _longer(real, model.sample(seed=seed, span=SPAN)) if seed == SEEDS[0] else {}
        return refereed(folder, sample, "events"), further and further | _outbreaks(real, sample)


def _outbreaks(real, sample):
    curves = [[ga.stats.outbreak_curve(log, chance=each) for each in CHANCES] for log in (real, sample)]
    return {"Outbreak": ", ".join(f"{gap:.2f}" for gap in np.abs(np.subtract(*curves)).max(axis=1))}


def _longer(real, sample):
    periods = [log.time.max() - log.time.min() for log in (sample, real)]
    weeks = [week / week.sum() for week in map(ga.stats.weekly_activity, (sample, real))]
    return {
        "Period, events": f"{periods[0] / periods[1]:.2f}, {sample.num_events / real.num_events:.2f}",
        "Week": f"{np.abs(weeks[0] - weeks[1]).sum() / 2:.2f}",
    }
