"""Fit `twin`: learn the columns, choose a blueprint by trials, and tell what it brings back."""

from dataclasses import dataclass

from graphalike.models.twin.attributes.edge_columns import EdgeColumns
from graphalike.models.twin.attributes.features import Features, wide_columns
from graphalike.models.twin.attributes.node_columns import NodeColumns
from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.events.parameters import EventParameters
from graphalike.models.twin.fit.copying import Copying
from graphalike.models.twin.fit.trials import Trials
from graphalike.models.twin.groups.groups import Groups
from graphalike.models.twin.rows.fresh import FreshRows
from graphalike.models.twin.rows.traits import Traits
from graphalike.network import Network
from graphalike.runtime.errors import require
from graphalike.runtime.feedback import inform, note
from graphalike.sampling import Seed


@dataclass(frozen=True)
class TwinParameters:
    """What goes by node is in the blueprint's order. With `fresh` rows, only the blueprint has nodes."""

    blueprint: Blueprint
    node_columns: NodeColumns
    features: Features
    edge_columns: EdgeColumns | None
    groups: Groups | None
    detail: int
    copying: Copying
    fresh: FreshRows | None = None
    events: EventParameters | None = None
    """After a fit to a log. The rest is then of its merged graph."""

    stored_as = "Likeness"

    def __post_init__(self) -> None:
        counts = {0 if self.fresh else self.blueprint.num_nodes, len(self.node_columns.levels)}
        counts |= {len(self.edge_columns.labels)} if self.edge_columns else set()
        counts |= {len(self.groups.of_node)} if self.groups else set()
        require(len(counts) == 1, "every part must cover the same nodes")

    @property
    def traits(self) -> Traits:
        return Traits(self.node_columns, self.edge_columns, self.groups)


def learn_twin(
    network: Network, stated_detail: int | None, leaf: int | None, effort: float, seed: Seed
) -> TwinParameters:
    """Rows are drawn anew from leaves of this size, or without one are the real ones."""
    wide = wide_columns(network)
    columns = NodeColumns.learn(network, [name for name in network.node_kinds if name not in wide])
    if wide:
        inform(f"{len(wide):,} columns are features, kept by label and by smoothness along edges.")
    labels = list(columns.labels().values())
    edges = EdgeColumns.learn(network, labels, leaf, seed.child("edges")) if network.edge_kinds else None

    trial = Trials(network, columns, edges, leaf, effort, seed).chosen(stated_detail)
    _report(trial.copying)

    return TwinParameters(
        trial.blueprint,
        trial.traits.columns,
        Features.learn(network, wide, columns, leaf or 1),
        trial.traits.edges,
        trial.traits.groups,
        trial.detail,
        trial.copying,
        trial.fresh,
    )


def _report(copying: Copying) -> None:
    tell = inform if copying.is_low and copying.reproduced < 0.5 else note
    tell(
        f"A trial sample reproduces {copying.reproduced:.0%} of the real edges; degrees and communities "
        f"alone bring back {copying.by_chance:.0%}. A look-alike is not anonymisation."
    )
