"""Communities and distances. No count tells of them, so they follow rules of thumb from what was released."""

import numpy as np

from graphalike import rewiring, stats
from graphalike.models.private.tuning import PRIORS
from graphalike.models.twin.blueprint import FARNESS
from graphalike.rewiring import MUTUAL, OUT, Constraints, Correlation, Pairs, Partition
from graphalike.rewiring.stub_matching import match_stubs
from graphalike.runtime.arrays import Floats, Ints, distinct_rows, earlier_equals
from graphalike.sampling import Seed
from graphalike.stats.structure.hops import mean_distance

SOURCES = 128


def distances(degrees: Ints, component: Ints, clustering: Floats, seed: Seed) -> tuple[float, float]:
    """The mean distance in a random graph with these degrees, and the share by which real paths are longer.

    That share is greater where a network is sparse, clustered beyond chance, or falls into pieces.
    """
    in_largest = component == 0
    graph = _matched(rewiring.stub_counts(mutual=degrees[in_largest]), None, seed).network()
    at_random = mean_distance(graph, SOURCES)
    excess = (clustering * (degrees > 1))[in_largest].mean() - stats.local_clustering(graph).mean()
    in_pieces = np.count_nonzero(component > 0) / np.count_nonzero(degrees)
    return at_random, max(float(np.dot(PRIORS.stretch, [1, at_random, excess, in_pieces])), 0)


def farness(degrees: Ints, component: Ints, stretch: float, random: np.random.Generator) -> Correlation:
    """The engine lengthens paths by linking far nodes to each other. Hubs are taken to be central."""
    value = random.normal(size=len(degrees)) - PRIORS.centrality * np.log(degrees.clip(1))
    gain, most, weight = PRIORS.farness
    return Correlation(
        FARNESS, value * (component == 0), min(gain * stretch, most), weight / degrees.sum() ** 0.5
    )


def communities(lead: Ints, degrees: Ints, component: Ints, random: np.random.Generator) -> Ints:
    """Each leading level of component 0 in equal parts, loosely by degree; other components whole."""
    size, in_largest = PRIORS.community_size * (degrees @ degrees) / degrees.sum(), component == 0
    level = np.where(in_largest, lead, lead.max() + 1)
    order = np.argsort(PRIORS.sorting * np.log(degrees.clip(1)) + random.normal(size=len(degrees)))
    members, place = np.bincount(level)[level], earlier_equals(level[order])[np.argsort(order)]
    part = place * np.round(members / size).astype(np.int64) // members
    return distinct_rows([component, lead * in_largest, part * in_largest])[2]


def kept_inside(
    community: Ints, degrees: Ints, alike: Ints, triangles: Ints, stretch: float, random: np.random.Generator
) -> Ints:
    """How many of each node's `alike` neighbours are in its community: more where paths are stretched."""
    (base, gain, most), ends = PRIORS.inside, max(alike.sum(), 1)
    share = min(min(base + gain * stretch, most) * degrees.sum() / ends, PRIORS.most_of_like)
    density = np.sqrt(2 * triangles / (degrees * (degrees - 1)).clip(1))
    shares = share + PRIORS.clustered_inside * (1 - share) * (density - (density * alike).sum() / ends)
    kept: Ints = np.minimum(random.binomial(alike, shares.clip(0, 1)), np.bincount(community)[community] // 2)
    return kept


def partition(
    community: Ints, lead: Ints, stubs: Ints, alike: Ints, kept: Ints, mixing: Floats, seed: Seed
) -> Partition:
    """A trial matching says where the stubs go that are not `kept` inside, by the leading levels' `mixing`.

    Nodes are sorted by community, and so by `lead`, which is -1 outside the largest component.
    """
    parts = np.where(lead < 0, 1, np.stack([alike, kept]) / stubs.sum(axis=1).clip(1))
    like, inside = (stubs * parts[:, :, None] + seed.generator().random(stubs.shape)).astype(np.int64)
    level, links = np.where(lead < 0, len(mixing), lead), []
    unlike, between = (stubs - like).sum(axis=0), mixing * (1 - np.eye(len(mixing)))
    for one_way, count in enumerate((unlike[MUTUAL] / 2, unlike[OUT])):
        shares = between if one_way else np.triu(between + between.T)
        pairs = np.ceil(shares * count / (shares.sum() or 1)).astype(np.int64)
        first, second = np.nonzero(pairs)
        links.append(np.column_stack([np.full(len(first), one_way), first, second, pairs[first, second]]))
    trial = _matched(stubs - inside, Partition(level, like - inside, np.concatenate(links)), seed)
    found = Partition.of(trial, community)
    return found._replace(inside=np.minimum(inside + found.inside, stubs))


def _matched(stubs: Ints, blocks: Partition | None, seed: Seed) -> Pairs:
    settled, components, bounds = Constraints(blocks).settled(stubs)
    return match_stubs(stubs, settled, components.component, bounds, seed)
