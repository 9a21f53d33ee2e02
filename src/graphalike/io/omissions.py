"""Say what a format cannot hold."""

from graphalike.network import Network
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import counted, listed


def note_all_but_weights(
    network: Network, format: str, *, ids: bool = False, isolated: int = 0, direction: bool = False
) -> None:
    """For a format that holds only pairs and weights. The keywords name what else it loses."""
    others = [name for name in network.edge_attributes.columns if name != "weight"]
    losses = {
        f"node attributes ({listed(network.node_attributes.columns)})": network.node_attributes.width,
        f"edge attributes ({listed(others)})": others,
        "memberships": network.groups,
        "node ids": ids,
        counted(isolated, "isolated node"): isolated,
        "the fact that edges are directed": direction,
    }
    if lost := [what for what, present in losses.items() if present]:
        note(f"{format} leaves out: {'; '.join(lost)}. The csv and parquet formats keep everything.")
