"""The lifted sampler of Robles-Granda, Moreno and Neville (2017), for groups that are rectangles.

The cells between two classes share a probability, and geometric skipping draws them exactly in
time proportional to the hits. One class against a whole block is a strip of such groups, with
falling probability. A skip may therefore cross groups: it is made with the probability where it
starts and thinned to the one where it lands (Miller and Hagberg 2011). Groups without a hit cost
nothing.
"""

from typing import NamedTuple

import numpy as np

from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.jit import inner, kernel
from graphalike.sampling.seeds import Stream
from graphalike.sampling.streams import exponential, gap_scale, uniform

SEARCHES_AT_ONCE = 512


class Layout(NamedTuple):
    """Non-empty classes of consecutive nodes, sorted by block and then by falling `in_weight`."""

    class_start: Ints
    block: Ints
    out_weight: Floats
    in_weight: Floats
    first_class: Ints
    first_partner: Ints
    partner: Ints
    affinity: Floats


@inner
def _class_of(class_start: Ints, node: int, low: int, high: int) -> int:
    """The class of `node`, known to be among `low` to `high` - 1."""
    left = high - low
    while left > 1:  # written without a branch to mispredict
        half = left >> 1
        low += half * (class_start[np.uint64(low + half)] <= node)
        left -= half
    return low


@kernel
def classes_of(class_start: Ints, nodes: Ints) -> Ints:
    """Many binary searches take each step together, so that none waits for its own last read."""
    classes = np.zeros(len(nodes), np.int64)
    for start in range(0, len(nodes), SEARCHES_AT_ONCE):
        found, sought = classes[start : start + SEARCHES_AT_ONCE], nodes[start : start + SEARCHES_AT_ONCE]
        left = len(class_start) - 1
        while left > 1:
            half = left >> 1
            for k in range(len(found)):
                found[k] += half * (class_start[np.uint64(found[k] + half)] <= sought[k])
            left -= half
    return classes


@kernel
def draw_rows(
    layout: Layout, directed: bool, start: int, stop: int, stream: Stream, source: Ints, target: Ints
) -> int:
    """Draw the edges from nodes `start` to `stop` - 1; undirected, only those to later nodes.

    Returns their number. Where that passes the room given, call again with more.
    """
    class_start, in_weight = layout.class_start, layout.in_weight
    found, room = 0, len(source)
    for row_class in range(_class_of(class_start, start, 0, len(in_weight)), len(in_weight)):
        top = max(start, class_start[row_class])
        height = min(stop, class_start[row_class + 1]) - top
        if height <= 0:
            break
        block = layout.block[row_class]
        for entry in range(layout.first_partner[block], layout.first_partner[block + 1]):
            group = layout.first_class[layout.partner[entry]]
            end = layout.first_class[layout.partner[entry] + 1]
            if not directed:
                group = max(group, row_class)
            if group >= end:
                continue
            left = class_start[group] if directed else max(class_start[group], top)
            weight = layout.out_weight[row_class] * layout.affinity[entry]
            probability = min(1.0, weight * in_weight[group])
            scale = gap_scale(probability)
            cells, group_end = (class_start[end] - left) * height, class_start[group + 1]
            cell = -1
            while probability > 0:  # each turn moves at least one cell along the strip
                gap = exponential(stream) * scale
                if not gap < cells - 1 - cell:
                    break
                cell += int(gap) + 1
                across = int(np.int64(np.uint64(cell) // np.uint64(height)))
                row, column = top + cell - across * height, left + across
                if column >= group_end:
                    group = _class_of(class_start, column, group + 1, end)
                    group_end = class_start[group + 1]
                    before, probability = probability, min(1.0, weight * in_weight[group])
                    scale = gap_scale(probability)
                    if uniform(stream) * before >= probability:
                        continue
                if column > row or (directed and column != row):
                    if found < room:
                        source[np.uint64(found)], target[np.uint64(found)] = row, column
                    found += 1
    return found


@inner
def _first_uncertain(in_weight: Floats, weight: float, low: int, high: int) -> int:
    """The first of the classes `low` to `high` - 1 whose probability is below 1."""
    if low < high and weight * in_weight[low] < 1:
        return low
    while low < high:
        middle = (low + high) // 2
        if weight * in_weight[middle] < 1:
            high = middle
        else:
            low = middle + 1
    return low


@kernel
def expected_edges(layout: Layout) -> tuple[Floats, Floats, Floats, Floats]:
    """For a node of each class its expected out- and in-degree; the arcs for each affinity entry;
    and for each class the out-degree towards itself and later classes."""
    start, in_weight, classes = layout.class_start, layout.in_weight, len(layout.block)
    mass_from = np.zeros(classes)  # the in-weight from each class to the end of its block
    for a in range(classes - 1, -1, -1):
        mass_from[a] = in_weight[a] * (start[a + 1] - start[a])
        if a + 1 < classes and layout.block[a + 1] == layout.block[a]:
            mass_from[a] += mass_from[a + 1]

    out_degree, in_degree, onward = np.zeros(classes), np.zeros(classes), np.zeros(classes)
    between = np.zeros(len(layout.affinity))
    certain_change, weight_change = np.zeros(classes + 1), np.zeros(classes)
    for a in range(classes):
        block, count = layout.block[a], start[a + 1] - start[a]
        for entry in range(layout.first_partner[block], layout.first_partner[block + 1]):
            low = layout.first_class[layout.partner[entry]]
            high = layout.first_class[layout.partner[entry] + 1]
            weight = layout.out_weight[a] * layout.affinity[entry]
            split = _first_uncertain(in_weight, weight, low, high)
            degree = float(start[split] - start[low])
            certain_change[low] += count
            certain_change[split] -= count
            if split < high:
                degree += weight * mass_from[split]
                weight_change[split] += weight * count
            if a < low:
                onward[a] += degree
            elif a < high:
                later = max(a, split)
                onward[a] += start[later] - start[a] + (weight * mass_from[later] if later < high else 0.0)
                self_loop = min(1.0, weight * in_weight[a])
                degree = max(degree - self_loop, 0.0)
                in_degree[a] -= self_loop
            out_degree[a] += degree
            between[entry] += degree * count

    certain = weight = 0.0
    for a in range(classes):
        if a > 0 and layout.block[a] != layout.block[a - 1]:
            weight = 0.0
        certain += certain_change[a]
        weight += weight_change[a]
        in_degree[a] = max(in_degree[a] + certain + weight * in_weight[a], 0.0)
    return out_degree, in_degree, between, onward
