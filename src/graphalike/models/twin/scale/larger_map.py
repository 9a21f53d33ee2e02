"""A larger sample of a spatial network is a larger map: all replicas in one wiring, then copies of it."""

from dataclasses import replace

import numpy as np

from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.space import Space
from graphalike.runtime.arrays import Ints, runs_of


def as_one_replica(blueprint: Blueprint, roles: list[Ints]) -> Ints:
    """In the order that `Blueprint.for_nodes` takes."""
    role = np.sort(np.concatenate(roles))
    repeat = np.arange(len(role)) - runs_of(role, role)[0]
    return role[np.argsort(repeat * blueprint.in_small_piece[role], kind="stable")]


def shifts_between_copies(crossed: Ints, copies: int, space: Space) -> Ints:
    """How many copies on lies each pair's target, given the faces of the closed box that the pair crosses.

    The copies lie in rows, and the map closes on itself. That shortens paths, so it is made longer and
    narrower, until they are as long as on an open one.
    """

    def miss(longer: float) -> float:
        closed = replace(space, aspect=space.aspect * longer).hops(1, closed=True)
        return float(abs(closed.mean() - space.hops(1).mean()))

    width = (copies / min(np.geomspace(1, 8, 16).tolist(), key=miss)) ** (1 / space.dimension)
    widths = np.append(1, np.hypot(np.arange(1, width + 1), space.aspect))  # a row ends one copy further on
    across = int(np.abs(np.log(widths / width)).argmin())
    steps = across ** np.arange(space.dimension)[::-1] if across else np.arange(space.dimension) == 0
    shifts: Ints = crossed @ steps
    return shifts
