"""What the diagram of a schema shows."""

from collections.abc import Sequence

from graphalike.evaluate.typed.view import TypeName, type_names
from graphalike.network import TypedNetwork
from graphalike.report.charts import Outline, Part


def cardinality(network: TypedNetwork, edge_type: str) -> str:
    """n:1 if no source has two edges, as along a foreign key. Without edges, it is not known."""
    most = [side.degrees.max(initial=0) for side in network.sides if side.edge_type == edge_type]
    return {(1, 1): "1:1", (1, 2): "n:1", (2, 1): "1:n", (2, 2): "n:m"}.get(
        (min(most[0], 2), min(most[-1], 2)), ""
    )


def outline_of(
    real: TypedNetwork, sample: TypedNetwork | None = None, verdicts: Sequence[str] = ()
) -> Outline:
    place = {name: at for at, name in enumerate(real.node_types)}

    def part(at: int, type: TypeName) -> Part:
        counts = dict.fromkeys(type.rows(network).count for network in (real, sample) if network)
        detail, verdict = " → ".join(f"{count:,}" for count in counts), verdicts[at] if verdicts else ""
        if type.of == "node":
            return Part(type.name, detail, verdict)
        edges = real.edge_types[type.name]
        name = type.name.removeprefix(f"{edges.source_type}.")
        detail = " · ".join(filter(None, [cardinality(real, type.name), detail]))
        ends = place[edges.source_type], place[edges.target_type]
        return Part(name, detail, verdict, ends, edges.directed)

    return [part(at, type) for at, type in enumerate(type_names(real))]
