"""`np.interp` for values in no order, which a guide table finds in constant time (Chen and Asau 1974)."""

import numpy as np

from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.jit import kernel


def interpolated(at: Floats, rising: Ints | Floats, heights: Ints | Floats) -> Floats:
    """Beyond either end of `rising`, the height is that end's."""
    at, knots, values = (np.require(each, np.float64, ["C", "W"]) for each in (at, rising, heights))
    if len(at) < len(knots) or not knots[0] < knots[-1]:
        few: Floats = np.interp(at, knots, values)
        return few
    guide, found = (
        np.searchsorted(knots, np.linspace(knots[0], knots[-1], 2 * len(knots) + 1)),
        np.empty(len(at)),
    )
    _interpolate(at, knots, values, guide, found)
    return found


@kernel
def _interpolate(at: Floats, knots: Floats, values: Floats, guide: Ints, found: Floats) -> None:
    last, scale = len(knots) - 1, (len(guide) - 1) / (knots[-1] - knots[0])
    for row in range(len(at)):
        if not knots[0] <= at[row] < knots[last]:
            found[row] = values[0 if at[row] < knots[0] else last]
            continue
        cell = int((at[row] - knots[0]) * scale)
        # A cell more on either side, against rounding.
        low, high = max(guide[max(cell - 1, 0)] - 1, 0), min(guide[min(cell + 2, len(guide) - 1)], last)
        while high - low > 1:
            middle = (low + high) >> 1
            low, high = (middle, high) if knots[middle] <= at[row] else (low, middle)
        part = (at[row] - knots[low]) / (knots[high] - knots[low])
        found[row] = values[low] + part * (values[high] - values[low])
