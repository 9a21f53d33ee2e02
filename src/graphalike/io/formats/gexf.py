"""GEXF 1.0 to 1.3, the format of Gephi."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import polars as pl

from graphalike.io.formats import xml
from graphalike.io.raw import Choices, RawNetwork, settle_direction
from graphalike.io.rows import Rows, node_table
from graphalike.io.sources import Source
from graphalike.network import Network
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import listed

_OWN_ATTRIBUTES = {
    "node": {"label": "string", "start": "string", "end": "string", "timestamp": "string"},
    "edge": {
        "weight": "double",
        "cardinal": "double",
        "label": "string",
        "kind": "string",
        "start": "string",
        "end": "string",
        "timestamp": "string",
    },
}


@dataclass
class _Declared:
    """The attributes of nodes, or of edges."""

    names_and_types: dict[str, tuple[str, str]] = field(default_factory=dict)
    defaults: dict[str, Any] = field(default_factory=dict)
    changing: set[str] = field(default_factory=set)


def read_gexf(text: Source, choices: Choices) -> RawNetwork:
    declared = {"node": _Declared(), "edge": _Declared()}
    nodes, edges = Rows(text.name, "id"), Rows(text.name, "source", "target")
    types: list[str | None] = []
    for element in xml.elements(text, "gexf", ("attribute", "node", "edge")):
        if element.tag == "attribute":
            _declare(text, element, declared.get(element.inherited("class") or "node", _Declared()))
        elif element.tag == "node":
            nodes.add(
                [xml.required(text, element, "id")], _values(text, element, declared["node"]), element.line
            )
        elif element.tag == "edge":
            ends = [xml.required(text, element, end) for end in ("source", "target")]
            edges.add(ends, _values(text, element, declared["edge"]), element.line)
            types.append(element.attributes.get("type") or element.inherited("defaultedgetype"))
    if changing := sorted(declared["node"].changing | declared["edge"].changing):
        note(f"{text.name}: attributes that change over time keep their first value: {listed(changing)}.")
    is_arc = [(type_ or "").lower() in ("directed", "dir") for type_ in types]
    table, directed = settle_direction(edges.table(), is_arc, choices)
    listing = nodes.table()
    if "label" in listing.frame.columns and listing.frame["label"].equals(listing.frame["id"]):
        listing = listing.holding(listing.frame.drop("label"))
    table = replace(table, customary={"weight": "cardinal"})
    return RawNetwork(table, listing, directed=directed if any(types) else None)


def write_gexf(network: Network, path: Path) -> None:
    nodes, edges = node_table(network), network.edges
    ids = xml.escaped(nodes["id"])
    # Readers give a node's label and an attribute called `label` the same name, so they must agree.
    labels = xml.escaped(nodes["label"]) if "label" in nodes.columns else ids
    node_declarations, node_values = _attributes("node", nodes.get_columns()[1:])
    edge_declarations, edge_values = _attributes(
        "edge", [c for c in network.edge_attributes if c.name != "weight"]
    )
    node_lines = xml.joined(
        '<node id="', ids, '"', xml.joined(' label="', labels, '"'), ">", *node_values, "</node>"
    )
    edge_lines = xml.joined(
        *('<edge id="', pl.int_range(edges.height, eager=True)),
        *('" source="', xml.escaped(edges["source"]), '" target="', xml.escaped(edges["target"]), '"'),
        xml.joined(' weight="', xml.escaped(edges["weight"]), '"') if "weight" in edges.columns else "",
        *(">", *edge_values, "</edge>"),
    )
    with path.open("wb", buffering=0) as file:
        file.write(f'{xml.DECLARATION}<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n'.encode())
        direction = "directed" if network.directed else "undirected"
        file.write(f'<graph mode="static" defaultedgetype="{direction}">\n'.encode())
        file.write(f"{node_declarations}{edge_declarations}<nodes>\n".encode())
        xml.write_lines(file, node_lines)
        file.write(b"</nodes>\n<edges>\n")
        xml.write_lines(file, edge_lines)
        file.write(b"</edges>\n</graph>\n</gexf>\n")


def _attributes(of: str, columns: list[pl.Series]) -> tuple[str, list[str | pl.Series]]:
    """The declarations, and the parts that give each row's values."""
    if not columns:
        return "", []
    declarations = "".join(
        f'<attribute id="{key}" title="{xml.escaped_name(column.name)}" type="{xml.type_name(column)}"/>\n'
        for key, column in enumerate(columns)
    )
    values = [
        xml.joined(f'<attvalue for="{key}" value="', xml.escaped(c), '"/>') for key, c in enumerate(columns)
    ]
    return f'<attributes class="{of}">\n{declarations}</attributes>\n', [
        "<attvalues>",
        *values,
        "</attvalues>",
    ]


def _declare(text: Source, element: xml.Element, declared: _Declared) -> None:
    key = xml.required(text, element, "id")
    name, type_ = element.attributes.get("title", key), element.attributes.get("type", "string").lower()
    declared.names_and_types[key] = ("weight" if key == "weight" else name, type_)
    for default in element.all("default"):
        declared.defaults[name] = xml.typed_value(text, default.line, name, default.text, type_)


def _values(text: Source, element: xml.Element, declared: _Declared) -> dict[str, Any]:
    own = {
        name: xml.typed_value(text, element.line, name, element.attributes[name], type_)
        for name, type_ in _OWN_ATTRIBUTES[element.tag].items()
        if name in element.attributes
    }
    if (element.inherited("timeformat") or "double") in ("integer", "double", "float"):
        own |= {name: _number_or_text(own[name]) for name in ("start", "end", "timestamp") if name in own}
    values: dict[str, Any] = {}
    for value in (value for group in element.all("attvalues") for value in group.all("attvalue")):
        key = value.attributes.get("id") or xml.required(text, value, "for")  # `id` in GEXF 1.0
        name, type_ = declared.names_and_types.get(value.attributes.get("for", key), (key, "string"))
        if name in values:
            declared.changing.add(name)
        else:
            values[name] = xml.typed_value(text, value.line, name, xml.required(text, value, "value"), type_)
    return declared.defaults | own | values


def _number_or_text(value: str) -> float | str:
    try:
        return float(value)
    except ValueError:
        return value
