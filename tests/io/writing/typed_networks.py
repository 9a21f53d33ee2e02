"""A small typed network without a schema, with awkward names and columns."""

from datetime import date, timedelta

import numpy as np
import polars as pl

from graphalike.network import EdgeType, Kind, NodeType, TypedNetwork


def market(people=30, seed=0):
    random = np.random.default_rng(seed)
    person = pl.DataFrame(
        {
            "id": [f"p{k}" for k in range(people)],
            "age": random.integers(18, 80, people),
            "motto": random.choice(["=SUM(A1)", "+A1", "two\nlines"], people),
        }
    )
    buyers, items = random.integers(0, people, 3 * people), random.integers(0, 5, 3 * people)
    days = [date(2024, 1, 1) + timedelta(int(day)) for day in random.integers(0, 99, 3 * people)]
    bought = pl.DataFrame({"source": random.choice(["web", "shop"], 3 * people), "day": days})
    later, none = np.arange(1, people), np.zeros(0, int)
    kinds = {"id": Kind.IDENTIFIER, "age": Kind.NUMBER, "motto": Kind.CATEGORY}
    return TypedNetwork(
        {
            "Person": NodeType(people, attributes=person, kinds=kinds),
            "../Item;s": NodeType(5, ids=pl.Series(list("abcde"))),
            "Nothing": NodeType(0),
        },
        {
            "bought": EdgeType("Person", "../Item;s", buyers, items, attributes=bought),
            "person": EdgeType("Person", "Person", later, later - 1, directed=False),
            "invited by": EdgeType("Person", "Person", later, later // 2),
            "owns": EdgeType("Nothing", "Person", none, none),
        },
        provenance={"seed": seed},
    )


def content(network):
    tables = [*network.nodes.items(), *network.edges.items()]
    return [(name, table.columns, table.rows()) for name, table in tables]
