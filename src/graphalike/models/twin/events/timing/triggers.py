"""How often a burst at a node sets off another there: a message passed on, or sent to many at once."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphalike.models.twin.events.timing.by_size import class_starts
from graphalike.models.twin.events.timing.traffic import Observed, Traffic, at_nodes
from graphalike.models.twin.tuning import EVENTS
from graphalike.runtime.arrays import Bools, Floats, Ints
from graphalike.runtime.errors import require
from graphalike.runtime.jit import inner, kernel

HEATS, ROLES, LAGS = 9, 2, 9
SENDS = 0
FADING = EVENTS.fading


class Starts(NamedTuple):
    """Bursts by their first event. A node's role in one is to send, or to receive."""

    ends: Ints
    """By burst and role."""
    node_class: Ints
    roles: int
    """1 without direction."""


@dataclass(frozen=True)
class Triggers:
    chances: Floats
    """By the node's class, the doubling of its heat, its role in the one burst and in the next, and the class
    of lag, over which they add up."""
    lags: Ints
    """The steps at which the classes of lag meet, from "at once" to the window."""
    classes: Floats
    """The bursts of a node from which each class but the first starts."""
    meeting: float
    """The share of the bursts that try to start a meeting."""
    engrossing: float
    """Up to 1: how much more a long burst sets off than a short one, and then another long one. Down to -1:
    how far the bursts that are set off are short ones."""

    def __post_init__(self) -> None:
        shape = (len(self.classes) + 1, HEATS, ROLES, ROLES, LAGS)
        require(self.chances.shape == shape and self.lags.shape == (LAGS + 1,), "triggers need their table")
        require(0 <= self.meeting <= 1 and -1 <= self.engrossing <= 1, "a chance is from 0 to 1")
        require(self.lags[0] == 0 < self.lags[-1] and (np.diff(self.lags) >= 0).all(), "lags rise from 0")

    @classmethod
    def none(cls, real: Observed, leaf: int) -> "Triggers":
        """Where calibration starts."""
        bursts = at_nodes(real.traffic.pairs, real.bursts)
        classes = class_starts(bursts[bursts > 0], leaf, 4.0 ** np.arange(1, 16))
        lags = np.append([0, 1], np.ceil(real.window / 2.5 ** np.arange(LAGS - 2, -1, -1))).astype(np.int64)
        return cls(np.zeros((len(classes) + 1, HEATS, ROLES, ROLES, LAGS)), lags, classes, 0.0, 0.0)

    def starts(self, traffic: Traffic, pair: Ints, is_forward: Bools) -> Starts:
        ends = np.column_stack(traffic.ends(pair, is_forward)).astype(np.int64)
        bursts = np.bincount(ends.ravel(), minlength=traffic.pairs.num_nodes)
        return Starts(ends, np.searchsorted(self.classes, bursts, "right"), 1 + traffic.directed)

    def followers(self, events: Observed) -> tuple[Floats, Floats]:
        """How often a burst is followed in each way, added up as `chances` are, and how many could be."""
        first, nodes = events.starts, events.traffic.pairs.num_nodes
        starts, place = (
            self.starts(events.traffic, events.pair[first], events.is_forward[first]),
            events.place[first],
        )
        seen, states = np.zeros(self.chances.shape), np.zeros(self.chances.shape[:3])
        order, last = np.argsort(place, kind="stable"), np.zeros((nodes, 2), np.int64)
        _count_followers(starts, place, order, self.lags, last, np.zeros(nodes), seen, states)
        return np.cumsum(seen, axis=-1), states[..., None, None]


@inner
def heat_after(heat: float, lag: int, window: int) -> float:
    """A node's heat counts its recent bursts. This adds one that came `lag` after the last."""
    kept: float = heat * math.exp(-FADING * max(lag, 0) / window)
    return kept + 1


@inner
def doubling(heat: float) -> int:
    return min(int(math.log2(heat) + 0.8), HEATS - 1)


@kernel
def _count_followers(
    starts: Starts,
    place: Ints,
    order: Ints,
    lags: Ints,
    last: Ints,
    heat: Floats,
    seen: Floats,
    states: Floats,
) -> None:
    """`last` has for each node its latest burst, and its role in that."""
    for burst in order:
        for end in range(2):
            node, role = starts.ends[burst, end], end % starts.roles
            own, wait, lag = starts.node_class[node], place[burst] - place[last[node, 0]], 0
            if heat[node] > 0 and wait < lags[LAGS]:
                while wait >= lags[lag + 1]:
                    lag += 1
                seen[own, doubling(heat[node]), last[node, 1], role, lag] += 1
            heat[node] = heat_after(heat[node], wait, lags[LAGS])
            states[own, doubling(heat[node]), role] += 1
            last[node, 0], last[node, 1] = burst, role
