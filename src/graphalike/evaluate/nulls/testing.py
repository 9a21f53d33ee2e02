"""Measure a statistic on a network or a log, and on samples of a null model."""

from collections.abc import Iterator
from functools import partial
from numbers import Integral
from typing import Any

import numpy as np

from graphalike.evaluate.nulls.draws import Draws, Fitted, draws_of
from graphalike.evaluate.nulls.result import NullTest
from graphalike.evaluate.nulls.shuffles import SHUFFLES
from graphalike.evaluate.nulls.sides import Sides, find_sides
from graphalike.evaluate.nulls.statistics import Statistic, named_statistic
from graphalike.evaluate.profile import measurable
from graphalike.io import as_any_network
from graphalike.models.model import Model
from graphalike.models.preparation import usual_events
from graphalike.models.registry import configured, names
from graphalike.models.settings import Stage
from graphalike.network import EventStream, Network
from graphalike.run.cluster import Cluster, connected
from graphalike.runtime.arrays import Floats
from graphalike.runtime.errors import GraphalikeError, unknown
from graphalike.runtime.feedback import inform, muted, note, progress
from graphalike.runtime.threads import map_in_order, thread_limit
from graphalike.sampling.seeds import Seed, ensemble_seeds, settle_seed

ALTERNATIVES = ("two-sided", "greater", "less")
MOST_SAMPLES = 1_000_000


def null_test(
    real: Any,
    statistic: str | Statistic,
    null: str | Model[Any] | None = None,
    *,
    samples: int = 199,
    alternative: str = "two-sided",
    ignore_sides: bool = False,
    seed: int | None = None,
    threads: int | None = None,
    cluster: Any = None,
    **settings: Any,
) -> NullTest:
    """Hold a statistic, by name or as any function of a `Network`, against samples of a null model.

    For an `EventStream` the function takes that, and the null is `times-shuffled`, `gaps-shuffled`,
    `links-shuffled` or `twin`. By default it is the first of those, and for a network `configuration`.
    `settings` go to the model. `er` fixes the number of edges unless `exact_edges=False`.
    The sides of a two-mode network stay apart, unless `ignore_sides` is set.
    A Dask `cluster` draws and measures the samples on its workers.
    """
    if not isinstance(samples, Integral) or not 2 <= samples <= MOST_SAMPLES:
        raise GraphalikeError(f"A test takes from 2 to {MOST_SAMPLES:,} samples, not {samples}.")
    if alternative not in ALTERNATIVES:
        raise unknown("alternative", alternative, ALTERNATIVES)
    real = as_any_network(real)
    network = real if isinstance(real, EventStream) else measurable(real)
    if (network.merged() if isinstance(network, EventStream) else network).num_edges == 0:
        raise GraphalikeError("The network has no edges to test. Check the source and target columns.")
    network = usual_events(network) if isinstance(network, EventStream) else network
    name = statistic if isinstance(statistic, str) else getattr(statistic, "__name__", "statistic")
    measure = named_statistic(statistic, network) if isinstance(statistic, str) else statistic
    with thread_limit(threads), connected(cluster) as workers:
        if not np.isfinite(observed := _number(measure(network))):
            raise GraphalikeError(f"{name} is undefined on this network. Choose another statistic.")
        seed = settle_seed(seed)
        model = null_model(null or default_null(network), settings)
        against = model if isinstance(model, str) else model.name
        draws, exact, caveats = _draws(model, network, ignore_sides, seed)
        values = _null_values(against, draws, measure, ensemble_seeds(seed, samples), workers)
    known = values[np.isfinite(values)]
    if len(known) < 2:
        raise GraphalikeError(f"{name} is undefined on samples of {against}. Choose another null model.")
    if undefined := samples - len(known):
        note(f"{name} is undefined on {undefined:,} of the {samples:,} samples, which are left out.")
    return NullTest(name, against, observed, known, undefined, alternative, exact, seed, caveats)


def default_null(real: Network | EventStream) -> str:
    return "times-shuffled" if isinstance(real, EventStream) else "configuration"


def null_model(null: str | Model[Any], settings: dict[str, Any]) -> str | Model[Any]:
    """A shuffle of events is no model, and stays a name."""
    if isinstance(null, str) and null in SHUFFLES:
        if settings:
            raise GraphalikeError(f"{null} has no settings. Leave out {', '.join(settings)}.")
        return null
    if isinstance(null, str) and null not in (models := names()):
        raise unknown("model", null, [*SHUFFLES, *models])
    return configured(null, ({"exact_edges": True} if null == "er" else {}) | settings, Stage.FIT)


def _draws(
    null: str | Model[Any], real: Network | EventStream, ignore_sides: bool, seed: int
) -> tuple[Draws, bool, tuple[str, ...]]:
    """Also whether the p-value is exact, and what its reader must know."""
    if isinstance(null, str):
        if isinstance(real, Network):
            raise GraphalikeError(f"{null} shuffles a log of events. Read the data with --events.")
        shuffle = SHUFFLES[null](real, Seed(seed).child("start"))
        return shuffle, True, shuffle.caveats()
    if isinstance(real, EventStream):
        if type(null).learn_events is Model.learn_events:
            raise GraphalikeError(
                f"{null.name} does not apply to a log of events. Use {', '.join(SHUFFLES)} or twin; or test "
                "the graph of its pairs: --no-events, or .merged() in Python."
            )
        fitted = Fitted(null.fit(real, seed=seed))
        return fitted, False, _caveats(null.name, fitted, None, real.merged(), default_null(real))
    sides = None if ignore_sides else _sides(real)
    draws = draws_of(null, real, sides, seed)
    exact = draws.holds_exactly and (sides is None or sides.are_certain)
    return draws, exact, _caveats(null.name, draws, sides, real, default_null(real))


def _sides(real: Network) -> Sides | None:
    if sides := find_sides(real):
        inform(f"The network has two sides: {sides.evidence}. --ignore-sides lets the null model mix them.")
    return sides


def _caveats(null: str, draws: Draws, sides: Sides | None, real: Network, usual: str) -> tuple[str, ...]:
    """What a reader of the p-value must know about the null model."""
    has_columns = bool(real.node_kinds or real.edge_kinds or real.groups)
    has_edge_columns = bool(real.edge_kinds) and draws.on_real_nodes
    caveats = {
        f"The p-value is approximate: {null} is fitted to this network, and holds what it fits only on "
        "average.": not draws.holds_exactly,
        "Its samples have new nodes and columns, which can by itself make a statistic of columns or groups "
        f"surprising; {usual} keeps the real ones.": has_columns and not draws.on_real_nodes,
        "Each edge's columns stay with its source.": has_edge_columns and draws.keeps_sources,
        "Each edge's columns land on an edge at random.": has_edge_columns and not draws.keeps_sources,
    }
    if sides is not None:
        caveats |= {
            f"The null model keeps the two sides apart, since {sides.evidence}.": draws.on_real_nodes,
            f"The network has two sides, which {null} may mix; configuration keeps them apart.": (
                not draws.on_real_nodes
            ),
            "The p-value is approximate: the sides of some nodes are guessed. A node column "
            "called side settles them.": draws.holds_exactly and not sides.are_certain,
        }
    return tuple(caveat for caveat, holds in caveats.items() if holds)


def _null_values(
    null: str, draws: Draws, measure: Statistic, seeds: list[int], workers: Cluster | None
) -> Floats:
    """Samples are drawn on threads, but a user's function is called on the user's own, or on a worker."""
    measured: Iterator[Any]
    if workers is None:
        measured = map(measure, map_in_order(partial(_null_sample, draws), seeds))
    else:
        measured = workers.map_in_order(_measured_sample, (draws, measure), seeds)
    values = []
    with progress(f"Sampling {null}", len(seeds)) as advance:
        for value in measured:
            values.append(_number(value))
            advance(1)
    return np.array(values)


def _null_sample(draws: Draws, seed: int) -> Network | EventStream:
    with muted():
        return draws.sample(seed)


def _measured_sample(shared: tuple[Draws, Statistic], seed: int) -> Any:
    draws, measure = shared
    return measure(_null_sample(draws, seed))


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        raise GraphalikeError(f"A statistic must return one number, not a {type(value).__name__}.") from None
