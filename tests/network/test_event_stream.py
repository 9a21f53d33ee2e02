from datetime import time as time_of_day

import numpy as np
import polars as pl
import pytest

from graphalike import EventStream, GraphalikeError
from graphalike.network import Kind
from graphalike.network.events import only_events


def log(**changes):
    fields = {
        "source": np.array([1, 0, 2, 1]),
        "target": np.array([0, 1, 2, 0]),
        "time": pl.Series("when", [3, 3, 5, 9]),
        "num_nodes": 4,
        "event_attributes": pl.DataFrame({"kind": ["a", "b", "a", "a"]}),
        "node_attributes": pl.DataFrame({"team": ["x", "x", "y", "y"]}),
    }
    return EventStream(**fields | changes)


def test_the_tables_show_ids_and_call_the_time_time():
    named = log(ids=pl.Series(list("pqrs")))
    assert named.events.columns == ["source", "target", "time", "kind"]
    assert named.events.rows() == [
        ("q", "p", 3, "a"),
        ("p", "q", 3, "b"),
        ("r", "r", 5, "a"),
        ("q", "p", 9, "a"),
    ]
    assert named.nodes.rows() == list(zip("pqrs", "xxyy", strict=True))
    assert named.event_kinds == {"kind": Kind.CATEGORY}
    assert repr(named) == "<EventStream: 4 nodes, 4 undirected events>"


@pytest.mark.parametrize(("directed", "pairs"), [(True, [(0, 1), (1, 0)]), (False, [(0, 1)])])
def test_the_merged_graph_has_each_pair_once_and_every_node(directed, pairs):
    merged = log(directed=directed).merged()
    assert merged.edges.rows() == pairs
    assert (merged.num_nodes, merged.directed) == (4, directed)


def test_some_events_keep_their_rows_and_have_a_graph_of_their_own():
    whole = log(directed=True)
    assert whole.merged().num_edges == 2
    part = only_events(whole, np.array([False, True, True, False]))
    assert part.events.rows() == [(0, 1, 3, "b"), (2, 2, 5, "a")]
    assert part.merged().num_edges == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"time": pl.Series([3, 2, 5, 9])}, "time order"),
        ({"time": pl.Series([None, 3, 5, 9])}, "needs a time"),
        ({"time": pl.Series([1, 3, 5, np.inf], dtype=pl.Float64)}, "needs a time"),
        ({"time": pl.Series(list("abcd"))}, "numbers, dates or datetimes"),
        ({"time": pl.Series([time_of_day(9)] * 4)}, "numbers, dates or datetimes"),
        ({"time": pl.Series([1, 2])}, "4 targets, 2 times"),
        ({"target": np.array([0, 1, 2, 4])}, "target"),
        ({"event_attributes": pl.DataFrame({"kind": ["a"]})}, "event"),
        ({"event_attributes": pl.DataFrame({"time": [1, 2, 3, 4]})}, "Rename it"),
    ],
)
def test_an_impossible_log_is_refused(changes, message):
    with pytest.raises(GraphalikeError, match=message):
        log(**changes)
