"""Choose how much a blueprint records of single nodes, by wiring trials and seeing what comes back."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from graphalike.models.twin.blueprint import Blueprint
from graphalike.models.twin.fit.copying import Copying
from graphalike.models.twin.properties.survey import Detail
from graphalike.models.twin.rows.fresh import FreshRows
from graphalike.models.twin.rows.traits import Traits
from graphalike.models.twin.tuning import FIT
from graphalike.rewiring import Pairs

DETAILS = (
    Detail(resolution=0.25, blurs_roles=True, blurs_triangles=True),
    Detail(resolution=0.5, blurs_roles=True),
    Detail(resolution=0.5),
    Detail(resolution=1.0),
)
USUAL, FINEST = 2, 3
(DENSE_FROM_EDGES_PER_NODE, LOW_CHANCE), NEGLIGIBLE_SHARE = FIT.dense, FIT.negligible_share


@dataclass(frozen=True)
class Trial:
    detail: int
    blueprint: Blueprint
    traits: Traits
    copying: Copying
    fresh: FreshRows | None = None
    wired: Pairs | None = None
    """None where only a part was."""


def likeliest_detail(edges_per_node: float) -> int:
    return FINEST if edges_per_node >= DENSE_FROM_EDGES_PER_NODE else USUAL


def best_trial(trial_at: Callable[[int], Trial], edges_per_node: float, by_chance: float) -> Trial:
    """The most detail that copies little; failing that, the most that copies about as little as any.

    The finest communities are for dense networks, where swaps are dear, and for those in which the
    usual ones bring back no more than chance. Elsewhere they would copy more for no gain.
    """
    trial = cache(trial_at)
    dense = likeliest_detail(edges_per_node) == FINEST and by_chance < LOW_CHANCE
    first = FINEST if dense or trial(USUAL).copying.above_chance < NEGLIGIBLE_SHARE / 2 else USUAL
    for detail in range(first, -1, -1):
        if trial(detail).copying.is_low:
            return trial(detail)
    for detail in range(first, 0, -1):
        copying = trial(detail).copying
        if copying.matches_few_nodes and copying.reproduced <= trial(0).copying.reproduced + NEGLIGIBLE_SHARE:
            return trial(detail)
    return trial(0)
