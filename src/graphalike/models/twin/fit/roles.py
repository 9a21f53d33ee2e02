"""Measure each real node's role, and the targets, as a blueprint."""

from typing import NamedTuple

import numpy as np

from graphalike.models.twin.attributes.edge_columns import EdgeColumns
from graphalike.models.twin.attributes.node_columns import NodeColumns
from graphalike.models.twin.blueprint import Blueprint, is_small
from graphalike.models.twin.graph_rules import GraphRules, names_sides
from graphalike.models.twin.groups.groups import Groups
from graphalike.models.twin.properties import all_targets
from graphalike.models.twin.properties.survey import Detail, Survey
from graphalike.models.twin.rows.traits import Traits
from graphalike.models.twin.start.cliques import real_mates
from graphalike.models.twin.tuning import FIT
from graphalike.network import Network
from graphalike.rewiring import Pairs, Partition
from graphalike.runtime.arrays import Bools, Ints
from graphalike.sampling import Seed
from graphalike.stats import communities, components, degrees, triangles
from graphalike.stats.structure.connectivity import two_colouring
from graphalike.stats.structure.hops import mean_distance


class Measured(NamedTuple):
    """The real network, with its nodes in the blueprint's order."""

    blueprint: Blueprint
    traits: Traits
    pairs: Pairs
    order: Ints
    """The real node behind each."""


def measure_blueprint(
    network: Network, columns: NodeColumns, edges: EdgeColumns | None, detail: Detail, seed: Seed
) -> Measured:
    """The order of the blueprint's nodes shows nothing of the input's."""
    random = seed.generator()
    component, connected = _components(network, pooled=detail.blurs_roles)
    found = communities(network, seed=seed.integer(), resolution=detail.resolution)
    divided = connected & ~is_small(np.bincount(component), len(component))
    community = np.where(divided[component], found, -1)
    order = np.lexsort((random.random(network.num_nodes), -degrees(network), community, component))
    component, community = component[order], community[order]
    begins = (np.diff(community, prepend=community[0]) != 0) | (np.diff(component, prepend=0) != 0)
    community = np.cumsum(begins)

    place = np.argsort(order).astype(np.int32)
    pairs, groups = _sided(network, list(columns.labels().values())).renumbered(place), None
    if network.groups is not None and len(network.groups.node):
        members = place[network.groups.node], network.groups.group
        groups = Groups.learn(Pairs.of(network).renumbered(place), *members, community)
    traits = Traits(columns.for_nodes(order), edges and edges.for_nodes(order), groups)
    arcs = np.column_stack([degrees(network, "out"), degrees(network, "in") * network.directed])[order]
    labels, numbers = traits.columns.labels(), traits.numbers(arcs)
    survey = Survey(pairs, component, community, labels, numbers, traits.arrival(), detail, random)
    _, inside, links = Partition.of(pairs, community)
    largest = pairs.where(component[pairs.source] == 0).network()
    rules = GraphRules.of(pairs, network.directed, list(labels.values()))
    blueprint = Blueprint(
        component=component,
        connected=connected,
        community=community,
        inside=inside,
        outside=pairs.stubs() - inside,
        links=links,
        triangles=survey.triangles,
        targets=all_targets(survey),
        mean_distance=mean_distance(largest, FIT.path_sources) if connected[0] else 0.0,
        directed=network.directed,
        rules=rules,
        starts_in_pockets=rules.order is None and survey.arrival is None,
        mates=real_mates(survey),
    )
    return Measured(blueprint, traits, pairs, order)


def _components(network: Network, pooled: bool) -> tuple[Ints, Bools]:
    """Kept apart, small pieces come back almost edge for edge. Pooled by size, they are wired anew."""
    piece = components(network)
    sizes = np.bincount(piece)  # descending
    like = np.where(sizes <= 4, sizes, 3 + np.log2(sizes).astype(np.int64))  # 1, 2, 3, 4, 5 to 7, 8 to 15 ...
    joins = (sizes == 1) | (pooled & is_small(sizes, network.num_nodes))
    pool = np.cumsum((np.diff(like, prepend=0) != 0) | ~joins | ~np.roll(joins, 1)) - 1
    return pool[piece], np.bincount(pool) == 1


def _sided(network: Network, labels: list[Ints]) -> Pairs:
    """An undirected bipartite graph gets one-way pairs from one side to the other, which no swap mixes up."""
    pairs, nodes = Pairs.of(network), network.num_nodes
    if network.directed or (colour := _sides(network, labels)) is None:
        return pairs
    turned = colour[pairs.source]
    source, target = np.where(turned, [pairs.target, pairs.source], [pairs.source, pairs.target])
    return Pairs(source, target, np.ones(len(pairs), bool), nodes)


def _sides(network: Network, labels: list[Ints]) -> Bools | None:
    """A column that names the sides settles which is which in each component. Any forest has two sides."""
    for label in labels:
        if names_sides(label, network):
            return label.astype(bool)
    if network.num_edges < network.num_nodes - components(network).max() or triangles(network).any():
        return None
    return two_colouring(network)
