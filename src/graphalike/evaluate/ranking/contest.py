"""Give each model its share of the time, and rank those that finish."""

import math
import time
from collections.abc import Iterable
from functools import partial
from numbers import Integral
from typing import Any

from graphalike.evaluate.profile import Profile, measurable
from graphalike.evaluate.ranking.result import Entry, Ranking
from graphalike.evaluate.ranking.trial import Score, trial
from graphalike.evaluate.ranking.worker import Task, Worker, WorkerDied
from graphalike.models.model import Model
from graphalike.models.registry import create, names
from graphalike.run.cluster import connected
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import progress
from graphalike.runtime.threads import thread_count, thread_limit
from graphalike.sampling.seeds import ensemble_seeds, settle_seed

MOST_SECONDS = 1_000_000


def rank(
    real: Any,
    models: str | Iterable[str | Model[Any]] | None = None,
    *,
    budget: float = 300,
    samples: int = 3,
    seed: int | None = None,
    threads: int | None = None,
    cluster: Any = None,
) -> Ranking:
    """Fit each model that applies, or those given, and order them by the mean error of their samples.

    The models share `budget` seconds. One that overruns its part is stopped, and keeps the scores
    that it has by then. A Dask `cluster` deals the models out to its workers, each with that budget.
    """
    if not 0 < budget < math.inf:
        raise GraphalikeError(f"The budget must be a number of seconds above 0, not {budget}.")
    if not isinstance(samples, Integral) or samples < 1:
        raise GraphalikeError(f"Ranking needs at least 1 sample of each model, not {samples}.")
    candidates, network = _candidates(models), measurable(real)
    if network.num_edges == 0:
        raise GraphalikeError("The network has no edges to learn from. Check the source and target columns.")
    needs = [(model, model.unmet_need(network)) for model in candidates]
    unsuited = [Entry(model.name, reason=f"needs {need}") for model, need in needs if need]
    seeds = ensemble_seeds(settle_seed(seed), samples)
    with thread_limit(threads), connected(cluster) as workers:
        suited = [model for model, need in needs if not need]
        trials = partial(_run_trials, seeds=seeds, budget=min(budget, MOST_SECONDS))
        profile = Profile(network, error_only=True)
        entries = workers.deal(trials, profile, suited) if workers else trials(profile, suited)
    entries.sort(key=lambda entry: math.inf if entry.error is None else entry.error)
    if models is None:
        return Ranking(network, entries, [entry.model for entry in unsuited], seeds[0])
    return Ranking(network, entries + unsuited, [], seeds[0])


def _candidates(models: str | Iterable[str | Model[Any]] | None) -> list[Model[Any]]:
    if models is None:
        # The default, which is the likely winner, comes first and so gets its turn.
        models = [name for name in names() if not create(name).spends_privacy]
    elif isinstance(models, str):
        models = [name.strip() for name in models.split(",") if name.strip()]
    if not (distinct := list(dict.fromkeys(models))):
        raise GraphalikeError("Name at least one model to rank, or leave the list out to rank them all.")
    candidates = [model if isinstance(model, Model) else create(model) for model in distinct]
    for model in (model for model in candidates if model.spends_privacy):
        raise GraphalikeError(
            f"{model.name} cannot be ranked: a choice made on the real network would void its guarantee. "
            "Fit it by name, and use `compare`."
        )
    return candidates


def _run_trials(profile: Profile, models: list[Model[Any]], seeds: list[int], budget: float) -> list[Entry]:
    end, worker, entries = time.monotonic() + budget, Worker(profile), []
    try:
        with progress("Ranking models", len(models)) as advance:
            for turn, model in enumerate(models):
                # Most models need a moment, so a slow one may take more than an equal part.
                part = 1 / math.sqrt(len(models) - turn)
                entries.append(
                    _run(model.name, partial(trial, model, seeds, thread_count()), worker, part, end)
                )
                advance(1)
    finally:
        worker.stop()
    return entries


def _run(name: str, task: Task, worker: Worker, part: float, end: float) -> Entry:
    """Give the task a `part` of the time that remains until `end`."""
    entry = Entry(name, reason="ran out of time before its turn; raise --budget")
    if time.monotonic() >= end:
        return entry
    try:
        worker.start(end)
        allowed = part * (end - time.monotonic())
        entry.reason, failure = f"ran out of time after {allowed:.3g} s; raise --budget", None
        for outcome in worker.run(task, time.monotonic() + allowed):
            if isinstance(outcome, Score):
                entry.scores.append(outcome)
            else:
                failure = outcome
        entry.reason = failure
    except TimeoutError:
        pass  # the reason is already set
    except WorkerDied:
        entry.reason = "its process died, perhaps for lack of memory"
    return entry
