import json
import re
from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike.cli import mimic
from tests.command_line import run
from tests.logs import DAY, MONDAY, conversations, log_of, retimed

REAL = conversations(0, nodes=60)
TIMES = REAL.time.to_numpy()


@cache
def with_shuffled_times():
    return ga.compare(REAL, retimed(REAL, np.random.default_rng(0).permutation(TIMES)))


def repeated(shifts, nodes=1):
    """The real log once for each shift in time, on so many copies of its nodes."""
    table = pl.concat(
        REAL.events.with_columns(pl.col("source", "target") + copy * REAL.num_nodes, pl.col("time") + shift)
        for shift in shifts
        for copy in range(nodes)
    ).sort("time", maintain_order=True)
    ends = table["source"].to_numpy(), table["target"].to_numpy()
    size = nodes * REAL.num_nodes
    return ga.EventStream(*ends, table["time"], size, directed=True, event_attributes=table[["amount"]])


def keys_of(log):
    return {finding.measure.key for section in ga.describe(log).sections for finding in section.findings}


def test_a_perfect_merged_graph_does_not_hide_bad_timing():
    found = with_shuffled_times().to_dict()
    assert found["part_errors"] == {"timing": found["error"], "merged": 0}
    assert found["grade"] == "poor"
    assert found["sample_errors"] == [found["error"]]
    lost = {key for key, verdict in found["sections"].items() if verdict == "not kept"}
    assert lost == {"pair_timelines", "node_timelines", "temporal_motifs", "reach"}


def test_a_column_without_its_memory_is_not_kept():
    amounts = REAL.event_attributes.select(pl.all().shuffle(1))
    distances = ga.compare(REAL, replace(REAL, event_attributes=amounts)).distances
    assert distances["event_values"] == 0
    assert distances["event_memory"] > 0.8
    assert ga.compare(REAL, replace(REAL, event_attributes=pl.DataFrame())).distances["event_values"] == 1


def test_the_memory_of_a_category_is_kappa():
    rows = [(0, 1 + time // 5, time) for time in range(10)]
    log = log_of(rows, event_attributes=pl.DataFrame({"kind": list("aaaabbbbbb")}))
    chance = (4 * 3 + 4 * 5) / 64
    found = ga.describe(log).to_dict()["measures"]["event_memory:kind"]["value"]
    assert found == pytest.approx((7 / 8 - chance) / (1 - chance))


def test_a_longer_sample_is_judged_by_its_span():
    longer = repeated([0, 28 * DAY, 56 * DAY])
    assert ga.compare(REAL, longer).error > 0.15
    comparison = ga.compare(REAL, replace(longer, provenance={"span": 3}))
    assert comparison.error < 1e-9
    assert "3 times as long" in comparison.remarks[0]
    drifting = replace(repeated([0, int(28.5 * DAY), 57 * DAY]), provenance={"span": 3})
    assert ga.compare(REAL, drifting).distances["week"] > 0.3


def test_a_shorter_sample_is_held_against_the_same_part():
    rows = REAL.events.filter(pl.col("time") <= (TIMES[0] + TIMES[-1]) / 2).drop("amount").rows()
    half = log_of(rows, REAL.num_nodes, directed=True, provenance={"span": 0.5})
    comparison = ga.compare(REAL, half)
    assert comparison.distances["pair_lifetimes"] == comparison.distances["degree"] == 0
    assert "the first 50% of the real period" in comparison.remarks[0]


def test_a_larger_sample_is_judged_by_what_need_not_change():
    comparison = ga.compare(REAL, repeated([0], nodes=3))
    assert comparison.part_errors["timing"] < 1e-9
    assert "with size: reach, outbreak over time" in comparison.remarks[0]


def test_a_stray_date_changes_no_measure_and_no_chart():
    stray = retimed(REAL, np.append(0, TIMES[1:]))
    comparison = ga.compare(stray, REAL)
    assert comparison.error < 0.01
    assert "1 real event far from all others" in " ".join(comparison.remarks)
    assert "1970" not in re.sub(r' d="[^"]*"', "", comparison.html())
    assert ga.describe(stray).to_dict()["period"]["start"] == TIMES[1]


def test_only_times_that_can_show_a_week_get_one():
    assert "week" in keys_of(REAL)
    assert "week" not in keys_of(retimed(REAL, (TIMES - MONDAY) // 3600))
    assert "week" not in keys_of(retimed(REAL, (TIMES - MONDAY) // DAY * DAY))
    days = replace(REAL, time=(REAL.time // DAY).cast(pl.Date))
    assert "week" in keys_of(days)
    assert "hour of the day" not in ga.describe(days).html()


ODD = {
    "one event": [(0, 1, 5)],
    "one moment": [(0, 1, 7.5), (1, 2, 7.5), (2, 0, 7.5), (0, 1, 7.5)],
    "only self-events": [(0, 0, date(2024, 1, 1)), (1, 1, date(2024, 3, 1))],
    "tiny times": [(0, 1, 1e-9), (1, 0, 3e-9), (0, 1, 4e-9)],
    "huge times": [(0, 1, -(2**61)), (1, 0, 0), (0, 1, 2**61)],
}


@pytest.mark.parametrize("name", ODD)
def test_an_odd_log_gets_a_whole_result(name):
    log = log_of(ODD[name], directed=True)
    results = ga.describe(log), ga.compare(log, log), ga.compare(log, REAL), ga.compare(REAL, log)
    for result in results:
        json.dumps(result.to_dict(), allow_nan=False)
        assert not re.search(r"\b(nan|inf)\b", str(result) + result.html())
    assert results[0].to_dict()["events"] == len(ODD[name])
    assert results[1].error == 0
    assert min(results[2].error, results[3].error) > 0.3


def test_describe_has_the_keys_of_a_network_and_the_period():
    rows = [(0, 1, MONDAY), (1, 0, MONDAY + 60), (0, 1, MONDAY + 90), (2, 2, MONDAY + DAY)]
    log = log_of(rows, directed=True)
    log = replace(log, time=(log.time * 1000).cast(pl.Datetime("ms", "Asia/Tokyo")))
    facts = ga.describe(log).to_dict()
    assert facts.keys() >= ga.describe(log.merged()).to_dict().keys()
    assert [facts[key] for key in ("events", "edges", "self_loops", "repeated_edges")] == [4, 2, 1, 1]
    assert (facts["motifs"]["reply"], facts["motifs"]["repeat"]) == (2, 1)
    assert facts["period"]["start"].startswith("2024-01-01 09:00:00")
    assert facts["period"]["seconds"] == DAY


def test_the_page_has_both_weeks_and_a_shareable_one_nothing_real():
    page, shared = (with_shuffled_times().html(shareable=each) for each in (False, True))
    assert page.count("<title>Mon 9:00") == 2
    assert "days from 2024-01-01" in page
    assert "Pair timelines" in shared
    assert not re.search("<svg|2024|instead of", shared)


def test_every_measure_of_timing_is_documented():
    page = (Path(__file__).parents[3] / "docs/measures.md").read_text()
    with_loop = replace(REAL, source=np.append(REAL.target[0], REAL.source[1:]))
    assert [key for key in keys_of(with_loop) if f"`{key}`" not in page] == []


def test_a_log_and_a_network_are_not_compared():
    for pair in ((REAL, REAL.merged()), (REAL.merged(), REAL)):
        with pytest.raises(ga.GraphalikeError, match="is a log of events, but"):
            ga.compare(*pair)


def test_a_log_read_as_a_graph_claims_nothing_of_its_timing():
    merged = ga.read(REAL.events, directed=True)
    comparison = ga.compare(merged, merged)
    assert comparison.to_dict()["sections"]["time"] == "not scored"
    for text in (str(comparison), comparison.html(shareable=True), ga.describe(merged).html()):
        assert f"merged {merged.repeated_edges:,} timed rows" in text
        assert "--events" in text
    once = replace(merged, repeated_edges=0)
    assert ga.compare(once, once).to_dict()["sections"]["time"] == "kept"


def test_compare_reads_other_tools_samples_as_logs(tmp_path):
    REAL.write(tmp_path / "real")
    REAL.events.write_csv(tmp_path / "other.csv")
    found = json.loads(run("compare", tmp_path / "real", tmp_path / "other.csv", "--json").out)
    assert found["distances"]["motifs"] == 0
    assert found["reveals"]["exposure"] == "high"
    plain = json.loads(run("compare", tmp_path / "real", tmp_path / "real", "--no-events", "--json").out)
    assert "motifs" not in plain["distances"]


@pytest.mark.parametrize("command", ["rank", "anomalies"])
def test_commands_for_graphs_refuse_a_log(tmp_path, command):
    REAL.write(tmp_path / "real")
    assert "--no-events" in run(command, tmp_path / "real", expect=2).err


def test_mimic_writes_one_log_whether_or_not_it_streams(tmp_path, monkeypatch):
    REAL.events.write_csv(tmp_path / "log.csv")
    command = ("mimic", tmp_path / "log.csv", "--events", "--directed", "--set", "span=3", "--seed", 1, "-o")
    assert "3 times as long" in " ".join(run(*command, tmp_path / "whole").out.split())
    monkeypatch.setattr(mimic, "MOST_ROWS_COMPARED", 100)
    streamed = run(*command, tmp_path / "big")
    assert "a sample of the real size and period" in streamed.err
    assert "times as long" not in " ".join(streamed.out.split())
    assert (tmp_path / "big/events.csv").read_bytes() == (tmp_path / "whole/events.csv").read_bytes()
    assert "Temporal motifs" in (tmp_path / "big/report.html").read_text()
