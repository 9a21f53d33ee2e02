"""The tuning of what holds at every scale, and of hubs that grow with it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Rules:
    bands_of_order: tuple[int, int] = (16, 24)
    """The most, and the fewest nodes in one. At 4 a long thin graph loses 0.8% of its arcs, not 0.3%."""
    most_against_time: float = 0.1
    """The share of arcs, up to which drawn times order an acyclic graph. Judged."""
    weights_of_own_order: tuple[float, ...] = (0.0, 0.03, 0.1, 0.3, 1.0, 3.0)
    """Against the order of drawn times, tried in turn. Each costs a stub matching. Judged."""
    arcs_lost_to_time: float = 0.0005
    """The share that may find no place, so that the others keep their ages. A policy."""


@dataclass(frozen=True)
class Hubs:
    count: int = 32
    """Of each type of stub. The copies of a later one would differ in degree by under 2%."""
    largest_index: float = 0.9
    """At 1 a tail has no mean, and one copy would take all the edges. Judged."""


RULES, HUBS = Rules(), Hubs()
