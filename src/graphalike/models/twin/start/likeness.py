"""What makes nodes good company for each other, as a blueprint's targets tell it."""

from typing import NamedTuple

import numpy as np

from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.properties.attributes import ALIKE
from graphalike.models.twin.properties.cores import SUPPORT
from graphalike.models.twin.properties.distances import WAY_IN
from graphalike.rewiring import Correlation, CycleTotal, FourCycles, NeighbourCount
from graphalike.runtime.arrays import Floats, Ints, sums_by


class Likeness(NamedTuple):
    core: Ints
    four_cycles: Ints
    label: Ints
    """In the column whose like nodes link most beyond chance."""
    place: Floats
    """From the centre outwards, with ties settled at random."""

    @classmethod
    def of(cls, blueprint: Blueprint, random: np.random.Generator) -> "Likeness":
        degrees, none = blueprint.degrees, np.zeros(blueprint.num_nodes, np.int64)
        counts = {each.name: each for each in blueprint.targets if isinstance(each, NeighbourCount)}
        cycles = [each.goal for each in blueprint.targets if isinstance(each, FourCycles)]
        cycles += [each.cycles for each in blueprint.targets if isinstance(each, CycleTotal)]
        label, best = none, 0.0
        for each in (each for name, each in counts.items() if name.startswith(ALIKE)):
            excess = _assortativity(each, degrees)
            label, best = (each.key, excess) if excess > best else (label, best)
        core = counts[SUPPORT].key if SUPPORT in counts else degrees
        rank = counts[WAY_IN].key if WAY_IN in counts else none
        return cls(core, cycles[0] if cycles else none, label, rank + random.random(len(rank)))


def smooth_key(blueprint: Blueprint, random: np.random.Generator) -> Floats:
    """Nodes that are next to each other in its order are about as alike as neighbours should be."""
    degrees, values = blueprint.degrees, list[tuple[float, Floats]]()
    for each in blueprint.targets:
        if isinstance(each, Correlation) and not isinstance(each, CycleTotal):
            values.append((each.goal, each.value))
        elif isinstance(each, NeighbourCount) and each.name.startswith(ALIKE):
            values.append(
                (_assortativity(each, degrees), random.permutation(each.key.max() + 1)[each.key] * 1.0)
            )
    values = [(min(goal, 1), value) for goal, value in values if goal > 0 and np.ptp(value) > 0]
    key = np.sqrt(1 - max([0, *(goal for goal, _ in values)])) * random.normal(size=len(degrees))
    for goal, value in values:
        scaled = value / np.abs(value).max()
        key += np.sqrt(goal) * scaled / scaled.std()
    return np.asarray(key)


def _assortativity(alike: NeighbourCount, degrees: Ints) -> float:
    stubs = max(degrees.sum(), 1)
    chance = ((sums_by(alike.key, degrees) / stubs) ** 2).sum()
    return float((alike.goal.sum() / stubs - chance) / max(1 - chance, 1e-9))
