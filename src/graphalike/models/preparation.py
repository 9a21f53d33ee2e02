"""What happens to a real network before any model sees it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import polars as pl

from graphalike.columns.gaps import Gap, learn_gaps
from graphalike.columns.levels import Ends, EventEnds, blurred
from graphalike.columns.quantiles import FEWEST_HOLDERS
from graphalike.columns.rare import rare_values, replaced, scattered, tied_columns
from graphalike.columns.rule_finding import find_rules
from graphalike.columns.rules import Rule
from graphalike.network import EventStream, Kind, Network
from graphalike.network.events import only_events
from graphalike.network.times import are_stray, seconds_of
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import inform, note
from graphalike.runtime.wording import counted, listed
from graphalike.sampling import Seed


@dataclass(frozen=True)
class RowRules:
    nodes: list[Rule] = field(default_factory=list)
    edges: list[Rule] = field(default_factory=list)
    node_gaps: list[Gap] = field(default_factory=list)
    edge_gaps: list[Gap] = field(default_factory=list)

    @classmethod
    def of(cls, network: Network) -> "RowRules":
        nodes = find_rules(network.node_attributes, network.node_kinds)
        return cls(
            nodes, find_rules(network.edge_attributes, network.edge_kinds, (network.source, network.target))
        )

    def with_gaps(self, network: Network, seed: Seed) -> "RowRules":
        random, ends = seed.generator(), (network.source, network.target)
        on_nodes = learn_gaps(network.node_attributes, network.node_kinds, self.nodes, None, random)
        on_edges = learn_gaps(network.edge_attributes, network.edge_kinds, self.edges, ends, random)
        return replace(self, node_gaps=on_nodes, edge_gaps=on_edges)

    def to_list(self) -> list[dict[str, Any]]:
        return [
            {
                "of": of,
                "kind": type(rule).__name__.lower(),
                "columns": list(rule.columns),
                "text": rule.sentence(),
            }
            for of, rules in (("nodes", self.nodes), ("edges", self.edges))
            for rule in rules
        ]


def usual_events(log: EventStream) -> EventStream:
    """The log without the events that a model leaves out: those of a node to itself, and stray times."""
    own, stray = log.source == log.target, are_stray(seconds_of(log.time))
    if (kept := ~own & ~stray).all():
        return log
    if not kept.any():
        raise GraphalikeError(
            "No event joins two nodes, so there is nothing to learn. Check the source and target."
        )
    if own.any():
        note(f"Left out {counted(int(own.sum()), 'event')} from a node to itself: a sample has none.")
    if stray.any():
        note(f"Left out {counted(int(stray.sum()), 'event')} far outside the period of the others.")
    return only_events(log, kept)


def without_identifiers(network: Network) -> Network:
    """Models never see columns that name single nodes or edges, so no model file can hold them."""
    on_nodes, on_edges = network.node_columns(Kind.IDENTIFIER), network.edge_columns(Kind.IDENTIFIER)
    if not on_nodes and not on_edges:
        return network
    note_identifiers(
        [
            *map(network.node_attributes.get_column, on_nodes),
            *map(network.edge_attributes.get_column, on_edges),
        ]
    )
    return replace(
        network,
        node_attributes=pl.DataFrame([c for c in network.node_attributes if c.name not in on_nodes]),
        edge_attributes=pl.DataFrame([c for c in network.edge_attributes if c.name not in on_edges]),
    )


def note_identifiers(columns: list[pl.Series]) -> None:
    names = list(dict.fromkeys(column.name for column in columns))
    other = "number" if all(column.dtype.is_numeric() for column in columns) else "category"
    note(
        f"Left out {listed(names, 8, quoted=True)}: a model holds no identifiers. "
        f"If a column is something else, say so, as in --kind COL={other}."
    )


def without_own_values(network: Network, rules: RowRules, replace_all: bool, seed: Seed) -> Network:
    """Rare category values in random rows, or replaced, so that no model can tie one to its holder.

    Numbers are smoothed where a model learns them, except those that repeat on a node's edges.
    """
    random = seed.generator()
    nodes = with_rare_values_moved(
        network.node_attributes, network.node_kinds, rules.nodes, replace_all, None, random
    )
    ends = network.source, network.target
    edges = with_rare_values_moved(
        network.edge_attributes, network.edge_kinds, rules.edges, replace_all, ends, random
    )
    for name in network.edge_columns(Kind.NUMBER, Kind.TIME):
        edges = edges.with_columns(blurred(edges[name], ends, random))
    return replace(network, node_attributes=nodes, edge_attributes=edges)


def with_rare_values_moved(
    table: pl.DataFrame,
    kinds: Mapping[str, Kind],
    rules: list[Rule],
    replace_all: bool,
    ends: Ends,
    random: np.random.Generator,
    of: str = "",
) -> pl.DataFrame:
    """`of` names the table, where there are several."""
    rare, row = rare_values(table, kinds, ends), "row" if of else "edge" if ends else "node"
    holders = ("rows or parents" if of else "edges or nodes") if ends else f"{row}s"
    if isinstance(ends, EventEnds):
        row, holders = "event", "pairs or nodes"
    gone = {name: values for name, values in rare.items() if replace_all or name in tied_columns(rules)}
    kept = {name: values for name, values in rare.items() if name not in gone}

    def which(found: dict[str, pl.Series]) -> str:
        count = counted(sum(map(len, found.values())), "value")
        names = [f"{of}.{name}" if of else name for name in found]
        return f"{count} of {listed(names, 8, quoted=True)} that under {FEWEST_HOLDERS} {holders} have"

    if gone:
        why = "" if replace_all else ", since a rule of the rows would tie them to another column"
        (inform if replace_all else note)(f"Replaced {which(gone)}{why}.")
        table = replaced(table, gone, rules, random)
    if kept:
        inform(f"Moved {which(kept)} to {row}s at random. To leave them out, use --set rare=replace.")
        table = table.with_columns(scattered(table[name], values, random) for name, values in kept.items())
    return table
