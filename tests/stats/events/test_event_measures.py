from collections import Counter, defaultdict
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import combinations, product

import numpy as np
import polars as pl
import pytest

from graphalike import GraphalikeError, stats
from tests.logs import log_of


@pytest.fixture(params=[True, False], ids=["directed", "undirected"])
def log(request):
    """With equal times, exact repeats and self-events."""
    return log_of(np.random.default_rng(1).integers([14, 14, 60], size=(200, 3)), directed=request.param)


def rows_of(log):
    return [row for row in log.events.rows() if row[0] != row[1]]


@pytest.mark.parametrize("by", ["pair", "node"])
def test_timelines_are_those_of_a_plain_loop(log, by):
    lines = defaultdict(list)
    for one, other, time in rows_of(log):
        for owner in [(min(one, other), max(one, other))] if by == "pair" else [one, other]:
            lines[owner].append(time)
    lines = [lines[owner] for owner in sorted(lines)]
    gaps = np.concatenate([np.diff(line) for line in lines])
    following = np.array(
        [pair for line in lines for pair in zip(np.diff(line), np.diff(line)[1:], strict=False)]
    )
    found = stats.event_timelines(log, by)
    assert found.counts.tolist() == [len(line) for line in lines]
    assert found.lifetimes.tolist() == [line[-1] - line[0] for line in lines]
    assert found.gaps.tolist() == gaps.tolist()
    assert log.time.gather(found.rows).to_list() == [time for line in lines for time in line]
    assert found.burstiness == pytest.approx((gaps.std() - gaps.mean()) / (gaps.std() + gaps.mean()))
    assert found.memory == pytest.approx(np.corrcoef(following.T)[0, 1])


def test_gaps_are_in_seconds_and_equal_ones_stay_equal():
    ticks = 1_700_000_000 * 10**9 + 1_000_001 * np.arange(50)
    log = log_of([(0, 1, time) for time in ticks])
    for each in (log, replace(log, time=log.time.cast(pl.Datetime("ns")))):
        assert np.unique(stats.event_timelines(each).gaps) == pytest.approx([0.001000001])
        assert stats.temporal_motifs(each)["repeat"] == 49


def test_decimal_times_keep_their_point(log):
    decimal = replace(log, time=log.time.cast(pl.Decimal(10, 2)))
    assert stats.event_timelines(decimal).gaps.tolist() == stats.event_timelines(log).gaps.tolist()
    assert stats.weekly_activity(decimal).tolist() == stats.weekly_activity(log).tolist()


def test_motifs_are_those_of_all_pairs_of_events(log):
    kinds = Counter()
    for (a, b, first), (c, d, second) in product(rows_of(log), repeat=2):
        if 0 < second - first <= 5:
            tests = {
                "repeat": (c, d) == (a, b),
                "reply": (c, d) == (b, a),
                "same_sender": c == a,
                "same_receiver": d == b,
                "passed_on": c == b,
                "passed_back": d == a,
            }
            kinds.update([name for name, holds in tests.items() if holds][:1])
    same = kinds["repeat"] + kinds["reply"]
    expected = kinds if log.directed else {"repeat": same, "shared_node": kinds.total() - same}
    assert stats.temporal_motifs(log, 5) == expected


def test_triangles_are_those_of_each_window(log):
    rows, slices = rows_of(log), defaultdict(set)
    for one, other, time in rows:
        slices[(time - rows[len(rows) // 2][2]) // 10].add((min(one, other), max(one, other)))
    trios = [set(combinations(trio, 2)) for trio in combinations(range(14), 3)]
    assert (
        stats.temporal_triangles(log, 10)
        == sum(trio <= pairs for trio in trios for pairs in slices.values())
        > 5
    )


def test_the_share_sent_to_many_counts_repeats_once():
    rows = [(0, 1, 5), (0, 2, 5), (0, 2, 5), (3, 1, 5), (4, 5, 5), (0, 1, 6)]
    assert stats.share_sent_to_many(log_of(rows, directed=True)) == 2 / 5
    assert stats.share_sent_to_many(log_of(rows)) == 3 / 5


def test_reach_is_that_of_earliest_arrivals():
    rows = np.random.default_rng(2).integers([90, 90, 12], size=(300, 3))
    for directed in (True, False):
        log = log_of(rows, directed=directed)
        arcs = [(a, b, t) for u, v, t in rows_of(log) for a, b in [(u, v), (v, u)][: 2 - directed]]
        reached = []
        for start in {a for a, _, _ in arcs}:
            arrival = {start: -1}
            for a, b, time in arcs:
                if arrival.get(a, time) < time:
                    arrival.setdefault(b, time)
            reached.append((len(arrival) - 1) / 89)
        assert sorted(stats.temporal_reach(log)) == pytest.approx(sorted(reached))


def test_an_outbreak_passes_each_event_with_its_chance():
    star = log_of([(0, leaf, leaf) for leaf in range(1, 1001)], directed=True)
    assert stats.outbreak_curve(star, chance=0.3, steps=4) == pytest.approx(
        [0.075, 0.15, 0.225, 0.3], abs=0.005
    )
    assert stats.outbreak_curve(star, chance=1)[-1] == 1


def test_the_week_follows_the_wall_clock_from_monday():
    monday = datetime(2024, 3, 25, 8, tzinfo=UTC)
    log = log_of([(0, 1, monday), (0, 1, monday + timedelta(days=6))])
    berlin = replace(log, time=log.time.dt.convert_time_zone("Europe/Berlin"))
    assert np.argwhere(stats.weekly_activity(berlin)).tolist() == [[0, 9], [6, 10]]


def test_a_log_of_self_events_has_empty_measures():
    log = log_of([(0, 0, 1), (1, 1, 2)], directed=True)
    assert np.isnan([stats.event_timelines(log).burstiness, stats.event_timelines(log, "node").memory]).all()
    assert not any(stats.temporal_motifs(log).values())
    assert (
        stats.temporal_triangles(log) == stats.share_sent_to_many(log) == len(stats.temporal_reach(log)) == 0
    )
    assert not stats.outbreak_curve(log).any()


def test_measures_say_what_they_take(log):
    with pytest.raises(GraphalikeError, match=r"\.merged\(\)"):
        stats.triangles(log)
    with pytest.raises(GraphalikeError, match="events=True"):
        stats.temporal_motifs(log.merged())
    with pytest.raises(GraphalikeError, match="positive number of seconds"):
        stats.temporal_motifs(log, 0)
