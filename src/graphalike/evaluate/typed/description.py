"""What one typed network is like."""

from functools import cached_property
from typing import Any

import numpy as np

from graphalike.evaluate.description import column_facts
from graphalike.evaluate.result import Result
from graphalike.evaluate.typed.alignment import with_plain_columns
from graphalike.evaluate.typed.outline import cardinality, outline_of
from graphalike.evaluate.typed.rules import rules_of
from graphalike.models.typed_rules import NoLoop, NoRepeat
from graphalike.network import TypedNetwork
from graphalike.report import words
from graphalike.report.charts import Outline
from graphalike.report.terminal import Block, Table
from graphalike.runtime.arrays import Ints


class TypedDescription(Result):
    template = "typed_network.html"

    def __init__(self, network: TypedNetwork) -> None:
        self.network = network

    @cached_property
    def facts(self) -> dict[str, Any]:
        network = self.network
        return {
            "nodes": network.num_nodes,
            "edges": network.num_edges,
            "node_types": {
                name: {"count": nodes.count, "attributes": column_facts(nodes.attributes, nodes.kinds)}
                for name, nodes in network.node_types.items()
            },
            "edge_types": {name: _edge_facts(network, name) for name in network.edge_types},
            "rules": [rule.to_dict() for rule in rules_of(with_plain_columns(network))],
            "left_out": list(network.schema.left_out) if network.schema else [],
            "provenance": dict(network.provenance),
        }

    def outline(self) -> Outline:
        return outline_of(self.network)

    def blocks(self) -> list[Block]:
        nodes, edges = self.facts["node_types"].items(), self.facts["edge_types"].items()
        columns = [
            (f"{type}.{name}", column["kind"], f"{column['missing']:,}", words.column_values(column))
            for type, facts in (*nodes, *edges)
            for name, column in facts["attributes"].items()
        ]
        links = [
            (
                name,
                words.ends(facts),
                f"{facts['count']:,}",
                *(words.degree_range(facts["degrees"][end]) for end in ("source", "target")),
            )
            for name, facts in edges
        ]
        tables = [
            Table(("Node type", ">Nodes"), [(name, f"{facts['count']:,}") for name, facts in nodes]),
            Table(("Edge type", "Ends", ">Edges", "For a source", "For a target"), links),
            Table(("Column", "Kind", ">Missing", "Values"), columns),
            Table(("Rule that it obeys",), [(rule["text"],) for rule in self.facts["rules"]]),
            Table(("What no sample gets",), [(text,) for text in self.facts["left_out"]]),
        ]
        return [words.size(self.network), *(block for table in tables if table.rows for block in ("", table))]

    def to_dict(self) -> dict[str, Any]:
        return self.facts

    def __repr__(self) -> str:
        return f"<Description of {words.size(self.network)}>"


def _edge_facts(network: TypedNetwork, name: str) -> dict[str, Any]:
    edges, sides = network.edge_types[name], [side for side in network.sides if side.edge_type == name]
    return {
        "source": edges.source_type,
        "target": edges.target_type,
        "directed": bool(edges.directed),
        "count": edges.count,
        "cardinality": cardinality(network, name) or None,
        "repeated_edges": NoRepeat(name).breaches(network),
        "self_loops": NoLoop(name).breaches(network) if edges.source_type == edges.target_type else 0,
        "degrees": {"source": _degree_facts(sides[0].degrees), "target": _degree_facts(sides[-1].degrees)},
        "attributes": column_facts(edges.attributes, edges.kinds),
    }


def _degree_facts(degrees: Ints) -> dict[str, float | None]:
    figures: dict[str, Any] = {"min": np.min, "median": np.median, "mean": np.mean, "max": np.max}
    return {name: of(degrees).item() if len(degrees) else None for name, of in figures.items()}
