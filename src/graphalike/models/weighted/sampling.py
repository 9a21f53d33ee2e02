"""Draw each edge's numbers from the mixture of its pair of labels.

The lifted sampler yields edges pair by pair, so a pair is looked up once for each run of edges.
"""

import math

import numpy as np

from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.jit import inner, kernel
from graphalike.sampling.seeds import Stream
from graphalike.sampling.streams import MOST_REJECTIONS, ZIGGURAT_LAYERS, exponential, random_bits, uniform

NORMAL_TAIL = 3.6541528853610088  # where the base layer ends, for 256 layers of equal area


def _layer_widths() -> Floats:
    height = math.exp(-(NORMAL_TAIL**2) / 2)
    area = NORMAL_TAIL * height + math.sqrt(math.pi / 2) * math.erfc(NORMAL_TAIL / math.sqrt(2))
    widths = [area / height, NORMAL_TAIL]
    for _ in range(ZIGGURAT_LAYERS - 2):
        widths.append(math.sqrt(-2 * math.log(math.exp(-(widths[-1] ** 2) / 2) + area / widths[-1])))
    return np.array([*widths, 0.0])


_WIDTH = _layer_widths()
_HEIGHT = np.exp(-(_WIDTH**2) / 2)


@inner
def normal(stream: Stream) -> float:
    """Standard normal, by the ziggurat of Marsaglia and Tsang (2000)."""
    value = 0.0
    for _ in range(MOST_REJECTIONS):
        bits = random_bits(stream)
        layer = np.int64(bits & np.uint64(ZIGGURAT_LAYERS - 1))
        value = float((np.int64(bits >> np.uint64(10)) - 2**53) * 2.0**-53 * _WIDTH[layer])
        if abs(value) < _WIDTH[layer + 1]:
            break
        if layer == 0:
            return math.copysign(_normal_tail(stream), value)
        height = _HEIGHT[layer] + uniform(stream) * (_HEIGHT[layer + 1] - _HEIGHT[layer])
        if height < math.exp(-value * value / 2):
            break
    return value


@inner
def _normal_tail(stream: Stream) -> float:
    beyond = 0.0
    for _ in range(MOST_REJECTIONS):
        beyond = exponential(stream) / NORMAL_TAIL
        if beyond * beyond < 2 * exponential(stream):
            break
    return NORMAL_TAIL + beyond


@inner
def _last_at_most(values: Ints, value: int) -> int:
    low, high = 0, len(values)
    while high - low > 1:
        middle = (low + high) // 2
        if values[middle] <= value:
            low = middle
        else:
            high = middle
    return low


@kernel
def find_runs(source: Ints, target: Ints, first_node: Ints, pair_keys: Ints, pair: Ints, end: Ints) -> int:
    """Cut edges into runs with one pair of labels, note each run's pair and end, and count the runs.

    Label a has the nodes from `first_node[a]`, and the pair (a, b) has the key a * labels + b.
    """
    runs = top = bottom = left = right = 0
    for edge in range(len(source)):
        if not (top <= source[edge] < bottom and left <= target[edge] < right):
            row, column = _last_at_most(first_node, source[edge]), _last_at_most(first_node, target[edge])
            top, bottom = first_node[row], first_node[row + 1]
            left, right = first_node[column], first_node[column + 1]
            pair[runs] = _last_at_most(pair_keys, row * (len(first_node) - 1) + column)
            runs += 1
        end[runs - 1] = edge + 1
    return runs


@kernel
def draw_places(
    pair: Ints, end: Ints, mixtures: tuple[Ints, Ints, Floats, Floats, Floats], stream: Stream, places: Floats
) -> None:
    """Fill `places`, which has a row for each number and a column for each edge."""
    first_entry, component, reached, means, factors = mixtures
    width, noise = len(places), np.empty(len(places))
    for run in range(len(pair)):
        first, last = first_entry[pair[run]], first_entry[pair[run] + 1] - 1
        for edge in range(end[run - 1] if run else 0, end[run]):
            picked, share = first, uniform(stream)
            for entry in range(first, last):  # a count, since a search would mispredict
                picked += reached[np.uint64(entry)] <= share
            chosen = np.uint64(component[np.uint64(picked)])
            if width == 1:
                places[0, np.uint64(edge)] = means[chosen, 0] + factors[chosen, 0, 0] * normal(stream)
                continue
            for number in range(width):
                noise[number] = normal(stream)
                place = means[chosen, number]
                for other in range(number + 1):
                    place += factors[chosen, number, other] * noise[other]
                places[number, np.uint64(edge)] = place
