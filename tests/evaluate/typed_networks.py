"""A small library whose types are tied to each other in every way that is measured, and ways to spoil it."""

from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl

from graphalike.network import EdgeType, NodeType, TypedNetwork

TOPICS = np.array(["art", "law", "maths", "travel"])


def library(seed=0, scale=1):
    """Shelf is a lookup table, which keeps its size."""
    random = np.random.default_rng(seed)
    readers, books, loans = 300 * scale, 400 * scale, 2400 * scale
    clubs = readers // 10
    topic = np.arange(books) % clubs % 4
    joined = random.integers(0, 2000, readers)
    reader = random.choice(readers, loans, p=(keen := random.gamma(2, size=readers)) / keen.sum())
    own_club = reader % clubs + clubs * random.integers(0, books // clubs, loans)
    book = np.where(random.random(loans) < 0.85, own_club, random.integers(0, books, loans))
    liked = np.unique(np.column_stack([reader, book])[::3], axis=0)
    mentored = np.arange(clubs, readers)

    def day(days):
        return pl.Series(days + (date(2015, 1, 1) - date(1970, 1, 1)).days).cast(pl.Date)

    letters = random.choice(list("abcdefghijklmnopqrstuvwxyz"), (readers, 8))
    reader_rows = {
        "number": np.arange(1, readers + 1),
        "email": ["".join(name) + "@example.org" for name in letters],
        "taste": TOPICS[np.arange(readers) % clubs % 4],
        "joined": day(joined),
        "left": day(joined + random.integers(1, 900, readers)),
    }
    pages = np.round(random.gamma(4, 40, books) * (1 + topic), 3)
    nodes = {
        "Reader": NodeType(readers, attributes=pl.DataFrame(reader_rows), kinds={"number": "identifier"}),
        "Book": NodeType(books, attributes=pl.DataFrame({"topic": TOPICS[topic], "pages": pages})),
        "Shelf": NodeType(4),
    }
    lent = pl.DataFrame({"day": day(joined[reader] + random.integers(0, 400, loans))})
    edges = {
        "borrowed": EdgeType("Reader", "Book", reader, book, attributes=lent),
        "likes": EdgeType("Reader", "Book", *liked.T),
        "stands_on": EdgeType("Book", "Shelf", np.arange(books), topic),
        "mentor": EdgeType("Reader", "Reader", mentored, mentored % clubs),
    }
    return TypedNetwork(nodes, edges)


def with_edges(network, name, **changes):
    return replace(
        network, edge_types={**network.edge_types, name: replace(network.edge_types[name], **changes)}
    )


def with_nodes(network, name, **changes):
    return replace(
        network, node_types={**network.node_types, name: replace(network.node_types[name], **changes)}
    )


def with_columns(network, name, *columns):
    return with_nodes(network, name, attributes=network.node_types[name].attributes.with_columns(*columns))


def rewired(network, *names, share=1.0, seed=0):
    """Each node keeps its degrees."""
    random = np.random.default_rng(seed)
    for name in names or network.edge_types:
        target = network.edge_types[name].target.copy()
        moved = np.flatnonzero(random.random(len(target)) < share)
        target[moved] = target[random.permutation(moved)]
        network = with_edges(network, name, target=target)
    return network


def renumbered(network, seed=0):
    random = np.random.default_rng(seed)
    number = {name: random.permutation(nodes.count) for name, nodes in network.node_types.items()}
    nodes = {
        name: replace(
            t, attributes=t.attributes[np.argsort(number[name])] if t.kinds else t.attributes, ids=None
        )
        for name, t in network.node_types.items()
    }
    edges = {
        name: replace(t, source=number[t.source_type][t.source], target=number[t.target_type][t.target])
        for name, t in network.edge_types.items()
    }
    return replace(network, node_types=nodes, edge_types=edges)
