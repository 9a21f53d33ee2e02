"""The shuffles of a log: what they keep, that their p-values are uniform, and what they detect."""

from collections import Counter
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from scipy.stats import chisquare

import graphalike as ga
from graphalike.cli.null_test import NULL_HELP, STATISTIC_HELP
from graphalike.evaluate.nulls.shuffles import SHUFFLES
from graphalike.evaluate.nulls.statistics import IN_A_WINDOW, OF_EVENTS
from graphalike.network import EventStream
from tests.command_line import run

NODES, EVENTS = 12, 300


def log_of(source, target, time, directed=True):
    order = np.argsort(time, kind="stable")
    rows = pl.DataFrame({"amount": order + 0.5})
    return EventStream(
        source[order], target[order], time[order], NODES, directed=directed, event_attributes=rows
    )


def steady(random, directed=True):
    """Each event has any pair and any time, so every shuffle is true of it."""
    source = random.integers(NODES, size=EVENTS)
    target = (source + random.choice([1, 2, 4, NODES - 1], EVENTS)) % NODES
    return log_of(source, target, random.integers(10**7, size=EVENTS), directed)


def sensed(random):
    """Many events at each of a few times, and none twice."""
    link, moment = np.divmod(random.choice(2 * NODES * 20, EVENTS, replace=False), 20)
    return log_of(link // 2, (link // 2 + 1 + link % 2) % NODES, 20 * moment, directed=False)


def timelines(log):
    found = {}
    for a, b, time, amount in log.events.with_columns(pl.col("time").to_physical()).iter_rows():
        found.setdefault(frozenset((a, b)), []).append((time, a, amount))
    return found


def samples_of(real, null):
    seen = []
    ga.null_test(real, lambda log: seen.append(log) or 0, null, samples=3, seed=1)
    return seen[1:]


@pytest.mark.parametrize("dtype", [pl.Int64, pl.UInt32, pl.Float64, pl.Datetime("ns", "Asia/Tokyo")], ids=str)
@pytest.mark.parametrize("null", SHUFFLES)
def test_a_shuffle_keeps_what_it_says(null, dtype):
    real = steady(np.random.default_rng(0))
    real = replace(real, time=real.time.cast(dtype))
    ours = timelines(real)
    for sample in samples_of(real, null):
        theirs = timelines(sample)
        assert null in NULL_HELP
        assert theirs != ours
        assert sample.time.dtype == dtype
        assert sample.merged().edges.equals(real.merged().edges)
        if null == "links-shuffled":
            assert sorted([e[::2] for e in line] for line in theirs.values()) == sorted(
                [e[::2] for e in line] for line in ours.values()
            )
            continue
        assert sample.events.drop("time").sort("amount").equals(real.events.drop("time").sort("amount"))
        assert sample.time.equals(real.time) == (null == "times-shuffled")
        for pair, line in ours.items() if null == "gaps-shuffled" else ():
            gaps = [Counter(np.diff([e[0] for e in each])) for each in (line, theirs[pair])]
            assert (theirs[pair][0], gaps[1]) == (line[0], gaps[0])
            assert [e[1:] for e in theirs[pair]] == [e[1:] for e in line]


def test_shuffled_times_make_no_duplicates_where_the_log_has_none():
    real = sensed(np.random.default_rng(0))
    for sample in samples_of(real, "times-shuffled"):
        assert sample.time.equals(real.time)
        assert timelines(sample) != timelines(real)
        assert ga.stats.event_timelines(sample).gaps.min() > 0


@pytest.mark.parametrize(
    ("null", "make", "statistic"),
    [
        ("times-shuffled", steady, "burstiness"),
        ("times-shuffled", sensed, "memory"),
        ("gaps-shuffled", steady, "memory"),
        ("links-shuffled", steady, "node_burstiness"),
    ],
)
def test_p_values_are_uniform(null, make, statistic):
    logs = (make(np.random.default_rng(k)) for k in range(60))
    found = [
        ga.null_test(log, statistic, null, samples=4, alternative="greater", seed=k).p_value
        for k, log in enumerate(logs)
    ]
    assert chisquare(np.bincount(np.round(5 * np.array(found)).astype(int), minlength=6)[1:]).pvalue > 0.001


@pytest.mark.parametrize("null", SHUFFLES)
def test_planted_forwarding_is_found(null):
    first = steady(np.random.default_rng(0))
    time, onward = first.time.to_numpy(), (first.target + 3) % NODES
    real = log_of(
        np.append(first.source, first.target), np.append(first.target, onward), np.append(time, time + 60)
    )
    found = ga.null_test(real, "passed_on:100", null, samples=19, seed=1)
    assert (found.p_value, found.exact) == (0.05, True)
    assert found.headline == f"passed_on:100: surprisingly high under {null}"


@pytest.mark.parametrize(
    ("null", "statistic"),
    [("gaps-shuffled", "burstiness"), ("links-shuffled", "memory"), ("times-shuffled", "triangles")],
)
def test_a_statistic_that_is_held_fixed_is_called_so(null, statistic):
    found = ga.null_test(steady(np.random.default_rng(0)), statistic, null, samples=5, seed=1)
    assert (found.p_value, found.z_score) == (1, None)
    assert f"does not vary under {null}" in " ".join(found.remarks)
    rounded = replace(found, null_values=np.nextafter(found.observed, [-9, 9, found.observed, 9, 9]))
    assert rounded.blocks()[-1] == found.blocks()[-1]


@pytest.mark.parametrize("name", [*OF_EVENTS, *IN_A_WINDOW])
def test_every_statistic_repeats_on_any_number_of_threads(name):
    real = steady(np.random.default_rng(0), directed=name != "shared_node")
    one, two = (ga.null_test(real, name, samples=3, seed=1, threads=threads).to_dict() for threads in (1, 2))
    assert one == two
    assert name in STATISTIC_HELP


def test_a_stray_time_and_a_self_event_are_left_out(caplog):
    log = steady(np.random.default_rng(0))
    clean = log.source, log.target, log.time.to_numpy() + 1_700_000_000
    dirty = (np.append(*each) for each in zip(clean, ([0, 5], [1, 5], [0, 1_700_000_500]), strict=True))
    one, other = (ga.null_test(log_of(*each), "burstiness", samples=2, seed=1) for each in (clean, dirty))
    assert one.to_dict() == other.to_dict()
    assert caplog.text.count("Left out 1 event") == 2


@pytest.fixture
def file(tmp_path):
    steady(np.random.default_rng(0)).events.write_csv(tmp_path / "log.csv")
    return tmp_path / "log.csv"


def test_the_command_shuffles_times_by_default(file, tmp_path):
    page = tmp_path / "test.html"
    found = run(
        "test", file, "--events", "--statistic", "reach", "--samples", 3, "--json", "--html", page
    ).json
    assert found.keys() == run("test", file, "--statistic", "triangles", "--samples", 3, "--json").json.keys()
    assert found["null"] == "times-shuffled"
    assert "samples of times-shuffled" in page.read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--statistic triangles --null gaps-shuffled", "Read the data with --events"),
        ("--statistic burstiness", "Read the data with --events"),
        ("--events --statistic memory --null configuration", "Use times-shuffled, gaps-shuffled"),
        ("--events --statistic memory --null time-shuffled", "Did you mean 'times-shuffled'"),
        ("--events --statistic bursty", "Did you mean 'burstiness'"),
        ("--events --statistic memory --set swaps=3", "has no settings"),
        ("--events --statistic reply", "give --directed"),
        ("--events --statistic repeat:soon", "in seconds"),
        ("--events --statistic repeat:0", "positive number"),
    ],
)
def test_mistakes_get_a_remedy(file, options, message):
    assert message in " ".join(run("test", file, *options.split(), expect=2).err.split())


def test_twin_is_an_approximate_null():
    found = ga.null_test(steady(np.random.default_rng(0)), "burstiness", "twin", samples=3, seed=1)
    assert (found.exact, len(set(found.null_values))) == (False, 3)
    assert "approximate" in found.caveats[0]
