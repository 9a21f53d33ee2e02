"""From noisy band sums to a degree for each node, and to the small components that some of them form."""

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import isotonic_regression

from graphalike.models.private.parameters import PrivateParameters
from graphalike.models.private.tuning import PRIORS
from graphalike.privacy.queries.structure import Degrees, Directions, Pieces
from graphalike.rewiring import IN, MUTUAL, OUT, Pairs, stub_counts
from graphalike.runtime.arrays import Floats, Ints, earlier_equals
from graphalike.sampling.apportion import apportion

COUPLINGS = (-0.99, -0.6, -0.3, 0.0, 0.2, 0.4, 0.6, 0.75, 0.9, 0.97, 1.0)


def degrees_of(parameters: PrivateParameters) -> Ints:
    """In falling order. There is always one edge."""
    query, release = parameters.released(Degrees)[0]
    degrees = from_bands(release.values, release.deviation, query.cuts, parameters.public.num_nodes)
    degrees[:2] = degrees[:2].clip(1)
    return degrees.clip(max=np.count_nonzero(degrees) - 1)


def num_edges(parameters: PrivateParameters) -> int:
    pairs = int(degrees_of(parameters).sum()) // 2
    return pairs + round(pairs * _mutual_share(parameters, pairs))


def from_bands(sums: Floats, deviation: float, cuts: Ints, nodes: int) -> Ints:
    """A band's sum over its width is the mean number of nodes that reach into it, which must fall."""
    widths = np.diff(cuts)
    means = isotonic_regression(sums / widths, weights=widths**2.0, increasing=False).x.clip(0, nodes)
    # Noise would stretch the largest degree. It ends where no node spans a band, or the evidence runs out.
    gains = means * widths * (sums - means * widths / 2) - PRIORS.band_cost * deviation**2
    means[np.argmax(np.cumsum(gains)) + 1 :] = 0
    means[1:] *= np.logical_and.accumulate(means >= PRIORS.spanned)[:-1]
    below = PchipInterpolator(cuts, np.append(0, np.cumsum(means * widths)))(np.arange(cuts[-1] + 1))
    reaching = np.sort(np.diff(below).clip(0, nodes))
    # The node of rank r gets each step of degree that r + 1 nodes reach, and a share of one that fewer do.
    whole = reaching.astype(np.int64)
    shares = np.bincount(whole, reaching - whole, nodes + 1)[:nodes]
    degrees = len(whole) - np.searchsorted(whole, np.arange(nodes), "right") + np.round(shares)
    return np.sort(degrees).astype(np.int64)[::-1].copy()


def stubs_of(parameters: PrivateParameters, degrees: Ints, random: np.random.Generator) -> Ints:
    """Stubs of each type for the falling `degrees`, which a directed network may miss a little.

    Its out- and in-degrees are paired as closely as gives about those degrees.
    """
    if not parameters.public.directed:
        return stub_counts(mutual=degrees)
    (query, release), nodes = parameters.released(Directions)[0], len(degrees)
    arcs = num_edges(parameters)
    found = (
        from_bands(sums, release.deviation, query.cuts, nodes) for sums in release.values[:-1].reshape(2, -1)
    )
    leaving, arriving = (apportion(each if each.any() else degrees, arcs, random) for each in found)
    own, other = np.sort(random.normal(size=nodes)), random.normal(size=nodes)

    def paired(coupling: float) -> Ints:
        coming = arriving[np.argsort(np.argsort(coupling * own + np.sqrt(1 - coupling**2) * other))]
        room, wanted = np.minimum(leaving, coming), 2 * arcs - 2 * (degrees.sum() // 2)
        mutual = apportion(room, wanted, random) if wanted < room.sum() else room
        stubs = stub_counts(mutual, leaving - mutual, coming - mutual)
        stubs = stubs * (nodes - 1) // stubs.sum(axis=1, keepdims=True).clip(nodes - 1)
        stubs[:2, MUTUAL] += not stubs.any()
        return np.asarray(stubs[np.argsort(-stubs.sum(axis=1), kind="stable")])

    def miss(stubs: Ints) -> float:
        return float(np.abs(np.sqrt(stubs.sum(axis=1)) - np.sqrt(degrees)).sum())

    return min(map(paired, COUPLINGS), key=miss)


def with_pieces(
    parameters: PrivateParameters, stubs: Ints, label: Ints, random: np.random.Generator
) -> tuple[Ints, Ints]:
    """The stubs, and each node's component: 0 for the largest, then small trees, and -1 for lone nodes.

    A tree takes nodes of about its degrees, and as far as it can of one `label`.
    """
    degrees, release = stubs.sum(axis=1), parameters.released(Pieces)[0][1]
    component, (power, largest) = np.where(degrees > 0, 0, -1), PRIORS.piece_sizes
    count = min(release.values[0] - 1, np.count_nonzero(degrees == 1) / 2)
    chances = np.arange(2, largest + 1) ** -power
    sizes = np.repeat(np.arange(2, largest + 1), apportion(chances, int(max(count, 0)), random))
    sizes = random.permutation(sizes[np.cumsum(sizes) <= np.count_nonzero(degrees) - 2])
    if len(sizes) == 0 or count < PRIORS.significant * release.deviation:
        return stubs, component
    piece = np.repeat(np.arange(len(sizes)), sizes)
    place = earlier_equals(piece)
    child = np.flatnonzero(place)
    one_way = random.random(len(child)) < stubs[:, [OUT, IN]].sum() / degrees.sum()
    trees = Pairs(child, child - 1 - random.integers(place[child]), one_way, len(piece))

    ranked = np.lexsort((random.random(len(degrees)), degrees))
    seats, steps = np.argsort(trees.degrees(), kind="stable"), np.arange(len(piece))
    wanted = trees.degrees()[seats]
    first = np.maximum.accumulate(np.searchsorted(degrees[ranked], wanted) - steps)
    nodes = ranked[first.clip(max=len(degrees) - len(piece) - 2) + steps]
    nodes, stubs = nodes[np.lexsort((label[nodes], wanted))], stubs.copy()
    stubs[nodes], component[nodes] = trees.stubs()[seats], 1 + piece[seats]
    return stubs, component


def _mutual_share(parameters: PrivateParameters, pairs: int) -> float:
    """Of the pairs of a directed network. A count that noise could have made from none or all is taken so."""
    for _, release in parameters.released(Directions):
        mutual, doubt = release.values[-1], min(PRIORS.significant * release.deviation, pairs / 2)
        return 0.0 if mutual < doubt else 1.0 if mutual > pairs - doubt else float(mutual / pairs)
    return 0.0
