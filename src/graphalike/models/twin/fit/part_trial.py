"""Estimate what a large network's wiring brings back, by wiring only some of its communities."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.fit.copying import Copying, matched_nodes
from graphalike.models.twin.tuning import FIT
from graphalike.rewiring import Pairs
from graphalike.runtime.arrays import Bools, Floats, Ints, sums_by
from graphalike.stats.structure.fingerprints import is_among


def part_of(blueprint: Blueprint, random: np.random.Generator) -> Ints | None:
    """The nodes of random communities with enough pairs to judge by; None if that saves little."""
    share, fewest = FIT.part_of_a_trial
    size = sums_by(blueprint.community, blueprint.inside.sum(axis=1)) / 2
    wanted = max(share * size.sum(), fewest)
    order = random.permutation(np.flatnonzero(size <= 2 * wanted))
    chosen = order[: np.searchsorted(np.cumsum(size[order]), 0.75 * wanted) + 1]  # the last one overshoots
    is_fit = wanted / 2 <= size[chosen].sum() <= size.sum() / 2 and size[order].sum() >= size.sum() / 2
    return np.flatnonzero(np.isin(blueprint.community, chosen)) if is_fit else None


def cut_off(part: Blueprint) -> Blueprint:
    """Without the pairs that leave a community."""
    kept = part.inside.sum(axis=1) / np.maximum(part.degrees, 1)
    return replace(
        part,
        connected=np.zeros_like(part.connected),
        outside=np.zeros_like(part.outside),
        links=part.links[:0],
        triangles=np.round(part.triangles * kept).astype(np.int64),
        mean_distance=0.0,
    )


def estimated_copying(blueprint: Blueprint, real: Pairs, nodes: Ints, part: Pairs, rewired: Pairs) -> Copying:
    """`part` has the pairs inside the communities of these nodes, which it numbers from 0.

    A pair inside another community counts as often as those like it came back here, and one between
    communities as often as by chance.
    """
    real = real.where(np.argsort(real.keys()))  # ascending keys are looked up far faster
    community, keys, wired = blueprint.community, real.keys(), part.renumbered(nodes)
    inside, in_part = community[real.source] == community[real.target], np.zeros(real.num_nodes, bool)
    in_part[nodes] = True
    tried, by_chance = inside & in_part[real.source], is_among(keys, rewired.keys())
    stratum = _strata(blueprint, real)
    back = _rates(stratum[tried], is_among(keys[tried], wired.keys()))(stratum)

    ends = np.hstack([[each.source, each.target] for each in (wired, real.where(~tried))])
    mixed = Pairs(ends[0], ends[1], np.zeros(ends.shape[1], bool), real.num_nodes)
    matched = matched_nodes(real, [mixed, rewired], in_part)
    return Copying(float(np.where(inside, back, by_chance).mean()), float(by_chance.mean()), *matched)


def _strata(blueprint: Blueprint, pairs: Pairs) -> Ints:
    """By the chance of the pair in a community wired at random, and by the clustering at its ends."""
    degrees, (bands, levels) = np.maximum(blueprint.degrees, 1), FIT.strata_of_a_trial
    stubs = sums_by(blueprint.community, degrees)[blueprint.community]
    log_share = np.log2(degrees / np.sqrt(stubs))
    root = np.sqrt(np.minimum(2 * blueprint.triangles / np.maximum(degrees * (degrees - 1), 1), 0.99))
    band = np.round(bands * (log_share[pairs.source] + log_share[pairs.target]))
    stratum = (band - band.min()) * levels + np.floor(levels * root[pairs.source] * root[pairs.target])
    return np.asarray(stratum, np.int64)


def _rates(stratum: Ints, back: Bools) -> Callable[[Ints], Floats]:
    count = np.bincount(stratum)
    seen = np.flatnonzero(count)
    return lambda wanted: np.interp(wanted, seen, sums_by(stratum, back)[seen] / count[seen])
