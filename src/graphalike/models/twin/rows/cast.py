"""The nodes of a sample before it is wired: a role and traits for each."""

from dataclasses import dataclass, replace

import numpy as np

from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.rows.arrivals import ordered_in_time
from graphalike.models.twin.rows.fresh import FreshRows
from graphalike.models.twin.rows.sides import with_sides_named
from graphalike.models.twin.rows.traits import Traits
from graphalike.runtime.arrays import Bools, Ints
from graphalike.sampling import Seed


@dataclass(frozen=True)
class Cast:
    blueprint: Blueprint
    fresh: FreshRows | None
    roles: list[Ints]
    """By replica."""
    traits: Traits
    """Of the nodes of all replicas, one replica after another."""
    seed: Seed

    @classmethod
    def of(
        cls, blueprint: Blueprint, stored: Traits, fresh: FreshRows | None, roles: list[Ints], seed: Seed
    ) -> "Cast":
        role, random = np.concatenate(roles), seed.generator()
        if fresh is None:
            return cls(blueprint, fresh, roles, stored.for_nodes(role), seed)
        levels = np.concatenate([fresh.levels(blueprint, each, random) for each in roles])
        traits = fresh.traits(stored, levels, blueprint.arcs[role], random)
        traits = replace(traits, columns=with_sides_named(traits.columns, blueprint, role))
        return cls(blueprint, fresh, roles, traits, seed)

    def blueprint_of(self, replica: int) -> Blueprint:
        """With the targets for its own nodes' traits."""
        own = self.blueprint.for_nodes(self.roles[replica])
        if self.fresh is None:
            return own
        traits = self.traits.for_nodes(self._nodes_of(replica))
        ties = self.fresh.ties.set_for(own, traits, self.seed.child(replica).generator())
        own = ordered_in_time(own, traits.columns, self.fresh.flow, self.seed.child(replica, "order"))
        return replace(own, targets=[*own.targets, *ties])

    def peers(self, loose: Bools) -> Ints:
        """A number for each node, which it shares with the likest node of each other replica.

        With real rows that is its role. Fresh ones differ from replica to replica, but their shares hardly
        do. So the nodes with `loose` pairs are matched by rank: in time, then labels, then degree.
        """
        role = np.concatenate(self.roles)
        if self.fresh is None:
            return role
        columns = self.traits.columns
        labels, arrival = columns.labels(), self.traits.arrival()
        drawn = (link.column - self.fresh.chain.given for link in self.fresh.chain.links)
        names = [columns.names[k] for k in drawn if k < len(columns.names)]
        keys = [
            *(arrival[:1] if arrival else ()),
            *(labels[name] for name in names if name in labels),
            self.blueprint.degrees[role],
        ]
        each = [nodes[loose[nodes]] for nodes in map(self._nodes_of, range(len(self.roles)))]
        ranks, peer = max(min(map(len, each)), 1), np.zeros_like(role)
        for nodes in each:
            order = np.lexsort([key[nodes] for key in reversed(keys)])
            peer[nodes[order]] = 1 + np.arange(len(nodes)) * ranks // max(len(nodes), 1)
        return peer

    def _nodes_of(self, replica: int) -> Ints:
        return replica * self.blueprint.num_nodes + np.arange(len(self.roles[replica]))
