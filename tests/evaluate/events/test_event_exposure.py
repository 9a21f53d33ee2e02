from dataclasses import replace

import numpy as np
import polars as pl
import pytest

import graphalike as ga
from tests.logs import DAY, conversations, relabelled, retimed

REAL, OTHER = conversations(0), conversations(1)
TIMES = REAL.time.to_numpy()


def high_attacks(real, sample):
    found = ga.compare(real, sample).disclosure.to_dict()
    high = {key for key, attack in found["attacks"].items() if attack and attack["exposure"] == "high"}
    assert found["exposure"] == ("high" if high or found["is_copy"] else "low")
    return high


def apart(log):
    """Each pair on two nodes of its own, so that the graph gives nothing away, and without amounts."""
    pair = np.minimum(log.source, log.target) * log.num_nodes + np.maximum(log.source, log.target)
    pair = np.unique(pair, return_inverse=True)[1]
    return ga.EventStream(2 * pair, 2 * pair + 1, log.time, 2 * pair.max() + 2, directed=True), pair


def test_a_relabelled_copy_gives_away_timelines_and_rows():
    assert high_attacks(REAL, relabelled(REAL)) >= {"timelines", "event_rows"}


@pytest.mark.parametrize("jitter", [0, 2, 600])
def test_timelines_are_found_though_jittered_and_shifted_each_on_its_own(jitter):
    random, (log, pair) = np.random.default_rng(0), apart(REAL)
    moved = random.integers(9 * DAY, size=len(pair))[pair] + random.integers(-jitter, jitter + 1, len(pair))
    assert high_attacks(REAL, retimed(log, TIMES + moved)) == {"timelines"}


def test_a_few_exact_timelines_among_fresh_ones_are_found():
    (log, pair), fresh = apart(REAL), apart(OTHER)[0]
    copied = log.events.filter(pair % 10 == 0).with_columns(pl.col("source", "target") + fresh.num_nodes)
    mixed = ga.read(pl.concat([fresh.events, copied]), events=True, directed=True)
    assert "timelines" in high_attacks(REAL, mixed)


def test_real_rows_are_found_between_other_nodes():
    ends = np.random.default_rng(0).integers(REAL.num_nodes, size=(2, REAL.num_events))
    sample = replace(REAL, source=ends[0], target=ends[1])
    assert high_attacks(REAL, sample) == {"event_rows"}
    assert "fit one real event and no other" in ga.compare(REAL, sample).disclosure.summary


@pytest.mark.parametrize(
    ("step", "nodes"), [(1, 150), (20, 150), (3600, 150), (DAY, 150), (20, 900), (20, 60)]
)
def test_another_draw_has_low_exposure_whatever_its_step_and_size(step, nodes):
    found = ga.compare(conversations(0, step=step), conversations(1, nodes, step=step)).disclosure
    assert found.exposure == "low"
    assert found.attacks["timelines"].tries > 20
