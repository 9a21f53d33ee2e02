"""The values of each edge column that the weights and time sections do not cover."""

from collections.abc import Iterator

from graphalike.evaluate.measures.classes import classes_of
from graphalike.evaluate.measures.measure import Measure
from graphalike.evaluate.sections.attributes import values_of
from graphalike.network import Kind, Network


def found_in(network: Network) -> bool:
    return bool(_columns(network))


def measures(real: Network) -> Iterator[Measure]:
    return (_values(real, name) for name in _columns(real))


def _columns(network: Network) -> list[str]:
    names = network.edge_columns(Kind.CATEGORY, Kind.NUMBER, Kind.TIME)
    return [name for name in names if name not in ("weight", "time")]


def _values(real: Network, name: str) -> Measure:
    take, form = values_of(name, classes_of(real.edge_attributes[name], real.edge_kinds[name]), "edges")
    return Measure(
        "edge_values",
        "Values",
        "How common each value is.",
        lambda network: take(network.edge_attributes[name]) if name in network.edge_kinds else None,
        form,
        column=name,
    )
