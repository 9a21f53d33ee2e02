"""Match stubs at random into a simple graph, busiest nodes first."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from graphalike.rewiring.constraints import UNBOUNDED, Bounds, Partition, may_link
from graphalike.rewiring.pairs import IN, MUTUAL, OUT, STUB_TYPES, Pairs
from graphalike.rewiring.tuning import TUNING
from graphalike.runtime.arrays import Bools, Ints, runs_of
from graphalike.runtime.jit import inner, kernel
from graphalike.sampling.pair_set import add_pair, has_pair, pair_key, pair_set, remove_pair
from graphalike.sampling.seeds import Seed, Stream
from graphalike.sampling.streams import below, uniform

SCANNED_STUBS, SPLIT_TRIES = TUNING.stub_search


def match_stubs(
    degrees: Ints,
    partition: Partition,
    component: Ints,
    bounds: Bounds,
    seed: Seed,
    head_start: Callable[["Matching", Ints, Ints], None] | None = None,
) -> Pairs:
    """Stubs that find no partner where the partition sends them try their whole component."""
    matching, inside = Matching(degrees.sum(axis=1), seed, bounds), partition.inside
    if head_start:
        head_start(matching, degrees, component)
        taken = matching.pairs().stubs()
        degrees, inside = degrees - taken, np.maximum(inside - taken, 0)
    node, stub_type = listed_stubs(inside)
    left_inside = matching.match(node, stub_type, partition.block[node])
    node, stub_type = left_outside = listed_stubs(degrees - inside)
    if len(partition.links):
        links = assign_to_links(partition, node, stub_type, seed.child("links").generator())
        left_outside = matching.match(node, stub_type, *links)
    matching.settle(np.concatenate([left_inside, left_outside], axis=1), component)
    return matching.pairs()


def listed_stubs(counts: Ints) -> Ints:
    return np.stack(np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), STUB_TYPES))


def assign_to_links(
    partition: Partition, node: Ints, stub_type: Ints, random: np.random.Generator
) -> tuple[Ints, Bools]:
    """Share each block's outside stubs among its links, in proportion: the link, and which side of it."""
    one_way, first, second, count = partition.links.T
    owner = np.concatenate([first * STUB_TYPES + OUT * one_way, second * STUB_TYPES + IN * one_way])
    by_owner = np.argsort(owner, kind="stable")
    seat_side = np.repeat(by_owner, np.tile(count, 2)[by_owner])

    group = partition.block[node].astype(np.int64) * STUB_TYPES + stub_type
    order = np.argsort(group << 31 | random.permutation(len(node)))
    first_stub, stubs = runs_of(group[order], group[order])
    first_seat, seats = runs_of(group[order], owner[seat_side])
    seat = first_seat + (2 * (np.arange(len(node)) - first_stub) + 1) * seats // (2 * stubs)
    side = np.empty(len(node), np.int64)
    side[order] = seat_side.take(seat, mode="clip")
    return side % len(count), side >= len(count)


class _Made(NamedTuple):
    ends: Ints
    one_way: Bools
    linked: Ints
    bounds: Bounds
    stream: Stream


class _Bins(NamedTuple):
    """A bin's first side is the stubs from `bounds[bin, 0]` to `bounds[bin, 1]`, and its second runs on."""

    node: Ints
    free: Bools
    bounds: Ints
    one_way: Bools
    two_sided: bool
    earlier: Ints
    """For each bin, the first and the number of the pairs made before it that it may split too."""
    thorough: bool
    """Whether pairs are split to make room for the last stubs."""


class Matching:
    def __init__(self, degrees: Ints, seed: Seed, bounds: Bounds = UNBOUNDED) -> None:
        """With an order, the lowest go first, since they have fewest to choose from."""
        ties, ranks = seed.child("ties").generator().random(len(degrees)), bounds.order
        self._turn = np.argsort(np.lexsort((ties, ranks if len(ranks) else -degrees)))
        self.seed = seed
        room, stream = int(degrees.sum()) // 2 + 1, seed.child("partners").stream()
        ends, one_way = np.empty((room, 2), np.int32), np.empty(room, np.bool_)
        self._made, self._count = _Made(ends, one_way, pair_set(room + 1), bounds, stream), 0

    def match(
        self, node: Ints, stub_type: Ints, bin: Ints, second: Bools | None = None, thorough: bool = True
    ) -> Ints:
        """Match stubs within each bin: OUT with IN, and MUTUAL ones with each other or, where some are
        marked `second`, with those. Returns the nodes and the types of the stubs left over."""
        return self._matched(node, stub_type, bin, second, None, thorough)

    def match_in_turn(self, turns: Ints, choices: Ints, free: Ints) -> None:
        """Give each node in turn the first of its `choices` that have a stub to spare. -1 is none."""
        arrays = (np.array(each, np.int64) for each in (turns, choices, free))
        self._count = _match_in_turn(self._made, self._count, *arrays)

    def settle(self, left: Ints, region: Ints) -> None:
        """Match what `match` left over within each node's region, splitting any pair there if need be."""
        node, stub_type = left
        if len(node):
            order = np.argsort(region[self._made.ends[: self._count, 0]], kind="stable")
            for by_pair in (self._made.ends, self._made.one_way):
                by_pair[: self._count] = by_pair[order]
            self._matched(node, stub_type, region[node], None, region, True)

    def pairs(self) -> Pairs:
        source, target = self._made.ends[: self._count].T.copy()
        return Pairs(source, target, self._made.one_way[: self._count], len(self._turn))

    def _matched(
        self,
        node: Ints,
        stub_type: Ints,
        bin: Ints,
        second: Bools | None,
        region: Ints | None,
        thorough: bool,
    ) -> Ints:
        one_way, sides = stub_type != MUTUAL, self._made.bounds.side
        if len(sides):  # a bin for each side that its pairs may start from
            second = sides[node] if second is None else second
            bin = bin.astype(np.int64) * 2 + (sides[node] ^ np.where(one_way, stub_type == IN, second))
        side = np.where(one_way, stub_type == IN, False if second is None else second)
        key = (bin.astype(np.int64) * 2 + one_way) * 2 + side
        order = np.argsort(key * len(self._turn) + self._turn[node])
        node, key, stub_type = node[order].astype(np.int32), key[order], stub_type[order]
        used = (key // 2)[np.diff(key // 2, prepend=-1) != 0]
        bounds, free = np.searchsorted(key, used[:, None] * 2 + np.arange(3)), np.ones(len(node), np.bool_)
        earlier = np.zeros((len(used), 2), np.int64)
        if region is not None:
            earlier[:] = np.transpose(
                runs_of(region[node[bounds[:, 0]]], region[self._made.ends[: self._count, 0]])
            )
        bins = _Bins(node, free, bounds, used % 2 == 1, second is not None, earlier, thorough)
        self._count = _match(self._made, self._count, bins, np.arange(len(node)), np.arange(len(node)))
        return np.stack([node[free], stub_type[free]])


@kernel
def _match(made: _Made, count: int, bins: _Bins, pool: Ints, place: Ints) -> int:
    """Each side's free stubs stay at the front of its part of the `pool`. Under an order, a stub joins them
    only once those that may link to it have their turn."""
    node, free, order = bins.node, bins.free, made.bounds.order
    for bin in range(len(bins.bounds)):
        (low, middle, high), one_way = bins.bounds[bin], bins.one_way[bin]
        sided, oldest = bins.two_sided or one_way, count
        stuck = -1
        waiting = middle if one_way and len(order) else high
        first, last = (middle, waiting) if sided else (low, middle)
        for splitting in range(1 + bins.thorough):
            for stub in range(low, middle):
                while waiting < high and (splitting or order[node[waiting]] < order[node[stub]]):
                    pool[last], place[waiting] = waiting, last
                    last, waiting = last + 1, waiting + 1
                if not free[stub] or node[stub] == stuck or last - first < 2 - sided:
                    continue
                if splitting:
                    other = pool[first + below(made.stream, last - first)]
                    other = other if other != stub else pool[first + (place[stub] == first)]
                    if not _split(made, bins, bin, oldest, count, stub, node[other]):
                        continue
                else:
                    other = _free_partner(made, node, pool[first:last], node[stub], one_way)
                    stuck = stuck if other >= 0 or bins.thorough else node[stub]
                    if other < 0:
                        continue
                    _link(made, count, node[stub], node[other])
                made.one_way[count] = one_way
                count += 1
                free[stub] = free[other] = False
                last = _take(pool, place, other, last)
                if not sided:
                    last = _take(pool, place, stub, last)
    return count


@kernel
def _match_in_turn(made: _Made, count: int, turns: Ints, choices: Ints, free: Ints) -> int:
    for node in turns:
        for other in choices[node]:
            for mine in range(STUB_TYPES if other >= 0 else 0):
                theirs = (STUB_TYPES - mine) % STUB_TYPES
                source, target = (other, node) if mine == IN else (node, other)
                if (
                    free[node, mine]
                    and free[other, theirs]
                    and _can_link(made, source, target, mine != MUTUAL)
                ):
                    _link(made, count, source, target)
                    made.one_way[count] = mine != MUTUAL
                    free[node, mine] -= 1
                    free[other, theirs] -= 1
                    count += 1
    return count


@inner
def _can_link(made: _Made, one: int, other: int, one_way: bool) -> bool:
    allowed = one != other and may_link(made.bounds, one, other, one_way)
    return allowed and not has_pair(made.linked, pair_key(one, other, False))


@inner
def _link(made: _Made, pair: int, source: int, target: int) -> None:
    add_pair(made.linked, pair_key(source, target, False))
    made.ends[pair, 0], made.ends[pair, 1] = source, target


@inner
def _free_partner(made: _Made, node: Ints, pool: Ints, seeker: int, one_way: bool) -> int:
    offset = below(made.stream, len(pool))
    for attempt in range(min(len(pool), SCANNED_STUBS)):
        other = pool[(offset + attempt) % len(pool)]
        if _can_link(made, seeker, node[other], one_way):
            return int(other)
    return -1


@inner
def _take(pool: Ints, place: Ints, stub: int, last: int) -> int:
    moved = pool[last - 1]
    pool[place[stub]], place[moved] = moved, place[stub]
    return last - 1


@inner
def _split(made: _Made, bins: _Bins, bin: int, oldest: int, count: int, stub: int, target: int) -> bool:
    """Turn some pair x, y into source, y and x, target, where `stub` is the source's. The new pair goes to
    place `count`. If x stands higher in an order, but not high enough, the stub passes to it."""
    first, earlier, one_way = bins.earlier[bin, 0], bins.earlier[bin, 1], bins.one_way[bin]
    order, climbs = made.bounds.order, one_way and earlier > 0 and len(made.bounds.order) > 0
    for _ in range(min(SPLIT_TRIES, 8 * (earlier + count - oldest))):
        pair, source = below(made.stream, earlier + count - oldest), bins.node[stub]
        pair += first if pair < earlier else oldest - earlier
        x, y = made.ends[pair, 0], made.ends[pair, 1]
        if made.one_way[pair] != one_way:
            continue
        if not (bins.two_sided or one_way) and uniform(made.stream) < 0.5:
            x, y = y, x
        if not _can_link(made, source, y, one_way):
            continue
        done = _can_link(made, x, target, one_way)
        if done or (climbs and order[source] < order[x] <= order[target]):
            remove_pair(made.linked, pair_key(x, y, False))
            _link(made, pair, source, y)
            if done:
                _link(made, count, x, target)
                return True
            bins.node[stub] = x
    return False
