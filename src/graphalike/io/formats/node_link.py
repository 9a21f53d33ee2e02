"""Node-link JSON, as NetworkX and D3 use it."""

import json
from dataclasses import replace
from typing import Any

from graphalike.io.headers import named_ends
from graphalike.io.raw import Choices, RawNetwork
from graphalike.io.rows import Rows
from graphalike.io.sources import Source
from graphalike.runtime.errors import GraphalikeError


def read_node_link(text: Source, choices: Choices) -> RawNetwork:
    document = _parsed(text)
    links = _objects(text, document, "links" if "links" in document else "edges")
    nodes = _objects(text, document, "nodes") if "nodes" in document else []
    directed = document.get("directed")
    if directed not in (None, True, False):
        raise GraphalikeError(f'{text.name}: "directed" must be true or false.')

    ends = named_ends(list(links[0])) if links else None
    source = choices.source or (ends[0] if ends else "source")
    target = choices.target or (ends[1] if ends else "target")
    pairs = [[_end(link.pop(source, None)), _end(link.pop(target, None))] for link in links]
    ids = _node_ids(nodes, pairs)

    node_rows, edge_rows = Rows(f"{text.name}, nodes", "id"), Rows(f"{text.name}, links", source, target)
    for id_, node in zip(ids, nodes, strict=True):
        node_rows.add([id_], node)
    for pair, link in zip(pairs, links, strict=True):
        if document.get("multigraph"):
            link.pop("key", None)
        edge_rows.add(pair, link)
    edges = replace(edge_rows.table(), untyped=True, customary={"weight": "value"})
    return RawNetwork(
        edges,
        replace(node_rows.table(), untyped=True) if nodes else None,
        directed=None if directed is None else bool(directed),
    )


def _parsed(text: Source) -> dict[str, Any]:
    try:
        document = json.loads(text.data)
    except json.JSONDecodeError as error:
        raise text.error(error.lineno, f"not valid JSON: {error.msg}.") from None
    except RecursionError:
        raise GraphalikeError(f"{text.name}: the JSON is nested too deep to be a network.") from None
    except ValueError as error:
        raise GraphalikeError(f"{text.name}: not valid JSON: {error}.") from None
    return document if isinstance(document, dict) else {"links": document}


def _objects(text: Source, document: dict[str, Any], key: str) -> list[dict[str, Any]]:
    items = document.get(key)
    if not isinstance(items, list):
        remedy = " To read a network folder, give the folder." if text.name.endswith("graph.json") else ""
        raise GraphalikeError(f'{text.name} is not node-link JSON: it has no list of "{key}".{remedy}')
    if key == "nodes":
        return [item if isinstance(item, dict) else {"id": item} for item in items]
    for position, item in enumerate(items, start=1):
        if not isinstance(item, dict):
            raise GraphalikeError(
                f'{text.name}: item {position} of "{key}" is not an object with a source and a target.'
            )
    return items


def _end(value: Any) -> Any:
    """D3 replaces an end by the node itself."""
    return value.get("id", value.get("name")) if isinstance(value, dict) else value


def _node_ids(nodes: list[dict[str, Any]], pairs: list[list[Any]]) -> list[Any]:
    """Links name nodes by `id`, or by `name`, or in older files by their position."""
    by_position = all(type(end) is int and 0 <= end < len(nodes) for pair in pairs for end in pair)
    mentioned = {str(end) for pair in pairs for end in pair}
    for key in ("id", "name", "key"):
        if any(key in node for node in nodes):
            known = mentioned & {str(node.get(key)) for node in nodes}
            if not by_position or (known if key == "id" else known == mentioned):
                return [node.pop(key, None) for node in nodes]
    return list(range(len(nodes)))
