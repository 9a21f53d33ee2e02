"""The numbers and sentences that the page and the terminal share."""

from collections.abc import Iterator, Mapping
from typing import Any

from graphalike.network import EventStream, Network, TypedNetwork
from graphalike.runtime.wording import counted

NOT_ANONYMOUS = "A look-alike is not anonymisation."
COPY_WARNING = "The synthetic network is a copy of the real one, or nearly. Treat it as the real data."
REAL_DATA = "holds real values and a drawing of the real network, so do not send it on with the sample"
MOST_VALUES_NAMED = 5
UNITS = {"year": 31_556_952, "day": 86_400, "hour": 3600, "minute": 60, "second": 1}


def number(value: float | None) -> str:
    """About three digits, and a dash for what is undefined."""
    if value is None:
        return "-"
    if abs(value) >= 1e12 or 0 < abs(value) < 1e-6:
        return f"{value:.3g}"
    if abs(value) >= 100 or value == round(value):
        return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value:z.0f}"
    return f"{value:z.{1 if abs(value) >= 10 else 2 if abs(value) > 1 else 3}f}"


def percent(share: float | None) -> str:
    if share is None:
        return "-"
    return "<0.1%" if 0 < share < 0.001 else f"{share:.1%}".replace(".0%", "%")


def unit_for(seconds: float) -> tuple[str, int]:
    """The name and the seconds of the largest unit that fits."""
    return next((unit for unit in UNITS.items() if unit[1] <= seconds), ("second", 1))


def duration(seconds: float) -> str:
    name, unit = unit_for(seconds)
    count = f"{seconds / unit:.3g}"
    return f"{count} {name}{'' if count == '1' else 's'}"


def size(network: Network | TypedNetwork | EventStream) -> str:
    if isinstance(network, EventStream):
        return f"{counted(network.num_events, 'event')} on {size(network.merged())}"
    if isinstance(network, TypedNetwork):
        nodes, edges = counted(network.num_nodes, "node"), counted(network.num_edges, "edge")
        node_types, edge_types = (
            counted(len(each), "type") for each in (network.node_types, network.edge_types)
        )
        return f"{nodes} of {node_types}, {edges} of {edge_types}"
    edge = "directed edge" if network.directed else "edge"
    return f"{counted(network.num_nodes, 'node')}, {counted(network.num_edges, edge)}"


def origin(sample: Network | TypedNetwork) -> str:
    known = [key for key in ("model", "seed") if sample.provenance.get(key) is not None]
    return ", ".join(f"{key} {sample.provenance[key]}" for key in known)


def columns(facts: Mapping[str, Any]) -> Iterator[tuple[str, str, Mapping[str, Any]]]:
    for of, key in (("nodes", "attributes"), ("edges", "edge_attributes"), ("events", "event_attributes")):
        for name, column in facts.get(key, {}).items():
            yield of, name, column


def column_values(column: Mapping[str, Any]) -> str:
    """A few words on the values of a column, from its entry in a description."""
    if "min" in column:
        ends = (
            value if isinstance(value, str) else number(value) for value in (column["min"], column["max"])
        )
        return " to ".join(ends)
    counts = list(column.get("counts", {}).items())
    named = [f"{value} ({count:,})" for value, count in counts[:MOST_VALUES_NAMED]]
    rest = column["distinct"] - len(named)
    return ", ".join(named + [f"{rest:,} {'more' if named else 'distinct values'}"] * (rest > 0))


def ends(edge_type: Mapping[str, Any]) -> str:
    return f"{edge_type['source']} {'to' if edge_type['directed'] else 'with'} {edge_type['target']}"


def fitted_type(facts: Mapping[str, Any]) -> str:
    """A line for a node type or an edge type of a model."""
    is_edge = "source" in facts
    rows = f"{counted(facts['count'], 'edge')}, {ends(facts)}" if is_edge else counted(facts["count"], "node")
    return "; ".join(
        filter(None, [rows, ", ".join(f"{name} ({kind})" for name, kind in facts["kinds"].items())])
    )


def degree_range(degrees: Mapping[str, float | None]) -> str:
    low, mean, high = (number(degrees[key]) for key in ("min", "mean", "max"))
    return low if low == high else f"{low} to {high}, mean {mean}"


def network_facts(facts: Mapping[str, Any]) -> dict[str, str]:
    """The counts of a description that are worth a line."""
    lines = {
        "Nodes": facts["nodes"],
        "Directed edges" if facts["directed"] else "Undirected edges": facts["edges"],
    }
    optional = {
        "Self-loops dropped": facts["self_loops"],
        "Repeated edges merged": facts["repeated_edges"],
        "Total weight": "weight" in facts["edge_attributes"] and facts["total_weight"],
        "Groups": facts["groups"],
        "Memberships": facts["memberships"],
    }
    lines |= {name: value for name, value in optional.items() if value}
    return {name: f"{value:,}" if isinstance(value, int) else number(value) for name, value in lines.items()}


def flattened(data: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Nested plain data as rows of a name and a value."""
    for key, value in data.items():
        if isinstance(value, Mapping) and value:
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", _plain(value)


def in_a_line(value: Any) -> str:
    if not isinstance(value, Mapping):
        return _plain(value)
    return "; ".join(f"{name}: {text}" for name, text in flattened(value)) or "-"


def _plain(value: Any) -> str:
    if isinstance(value, list | tuple | Mapping):
        return (
            ", ".join(f"[{_plain(item)}]" if isinstance(item, list) else _plain(item) for item in value)
            or "-"
        )
    return f"{value:.6g}" if isinstance(value, float) else "-" if value is None else str(value)
