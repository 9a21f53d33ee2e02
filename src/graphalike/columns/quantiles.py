"""A number's quantile function, through knots that are nobody's own value.

The sorted values are cut into blocks of at least `FEWEST_HOLDERS` rows. A value that so many rows share
is a block by itself, and is kept exactly. Of any other block only about the mean is kept.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from graphalike.runtime.arrays import Bools, Floats, Ints, sums_by

FEWEST_HOLDERS = 5
"""What fewer rows than this have in common is personal."""
MOST_BLOCKS = 1025
MOST_DECIMALS = 9


class Knots(NamedTuple):
    values: pl.Series
    shares: Floats
    smooth: bool
    decimals: int | None


def as_floats(column: pl.Series) -> Floats:
    """Numbers or times as floats, NaN where missing."""
    return column.to_physical().cast(pl.Float64).to_numpy()


def decimal_places(values: pl.Series) -> int | None:
    """The fewest decimal places that every value has; negative for whole tens, thousands and so on."""
    numbers = as_floats(values)
    with np.errstate(over="ignore", invalid="ignore"):
        for places in range(-MOST_DECIMALS, MOST_DECIMALS + 1):
            if np.array_equal(np.round(numbers, places), numbers):
                return places
    return None


def typed_between(numbers: Floats, low: pl.Series, high: pl.Series, decimals: int | None) -> pl.Series:
    """The floats rounded, in the type of `low` and `high`, and between them."""
    least, greatest = low.to_physical(), high.to_physical()
    with np.errstate(over="ignore", invalid="ignore"):
        rounded = pl.Series(low.name, numbers if decimals is None else np.round(numbers, decimals))
    values = rounded.fill_nan(None).cast(least.dtype, strict=False).fill_null(least)
    return values.clip(least, greatest).cast(low.dtype)


def learn_knots(values: pl.Series, counts: Ints) -> tuple[Knots, Ints]:
    """From the distinct values, ascending, and the rows that have each. Also gives each value's block."""
    rows = int(counts.sum())
    if rows < FEWEST_HOLDERS:
        return Knots(_magnitude(values), np.ones(1), False, None), np.zeros(len(values), np.int64)
    shared = counts >= max(FEWEST_HOLDERS, rows / MOST_BLOCKS * (len(values) > MOST_BLOCKS))
    kept, host = np.unique(_hosts(as_floats(values), counts, shared), return_inverse=True)
    values, counts, shared = values.gather(kept), sums_by(host, counts).astype(np.int64), shared[kept]
    if shared.all():
        return Knots(values, np.cumsum(counts) / rows, False, None), host

    first = _block_starts(counts, shared)
    block = np.searchsorted(first, np.arange(len(values)), "right") - 1
    sizes, decimals, exact = sums_by(block, counts), decimal_places(values), shared[first]
    last = np.append(first[1:], len(values)) - 1
    centres = _centres(as_floats(values), counts / sizes[block], first, last)
    knots = typed_between(centres, values.gather(first), values.gather(last), decimals)
    # A shared value has a knot at each end of its rows. Any other block has one in its middle.
    shares = np.cumsum(sizes)[:, None] - sizes[:, None] * np.where(exact[:, None], [1, 0], 0.5)
    used = np.column_stack([exact, np.ones_like(exact)])
    return Knots(knots.gather(np.nonzero(used)[0]), shares[used] / rows, True, decimals), block[host]


def _magnitude(values: pl.Series) -> pl.Series:
    """All that is kept of too few values: their mean as one digit, mid-year, or else a power of two."""
    if values.dtype in (pl.Date, pl.Datetime):
        return values.to_frame().mean().to_series().dt.truncate("1y").dt.offset_by("182d").cast(values.dtype)
    physical, mean = values.to_physical(), sum((as_floats(values) / len(values)).tolist())
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        is_digit = abs(mean) < 10 and (physical.dtype.is_integer() or abs(mean) >= 1)
        size = round(mean) if is_digit else np.sign(mean) * 2 ** np.log2(abs(mean)).round()
    rough = pl.Series(values.name, [float(size)]).fill_nan(0)
    return rough.cast(physical.dtype, strict=False).fill_null(0).cast(values.dtype)


def _hosts(numbers: Floats, counts: Ints, shared: Bools) -> Ints:
    """Each value's own index; but where too few rows lie between shared values, that of the nearer."""
    own, run, hosts = np.arange(len(counts)), np.cumsum(shared, dtype=np.int64), np.flatnonzero(shared)
    stray = np.flatnonzero(~shared & (sums_by(run, counts * ~shared)[run] < FEWEST_HOLDERS))
    below, above = hosts[np.maximum(run[stray] - 1, 0)], hosts[np.minimum(run[stray], len(hosts) - 1)]
    with np.errstate(invalid="ignore"):
        own[stray] = np.where(numbers[stray] <= numbers[below] / 2 + numbers[above] / 2, below, above)
    return own


def _block_starts(counts: Ints, shared: Bools) -> Ints:
    """Blocks narrow towards both ends, where a straight line between knots would otherwise inflate a tail."""
    rows, before = counts.sum(), np.cumsum(counts) - counts
    forced = shared | np.append(True, shared[:-1])
    wanted = np.searchsorted((1 - np.cos(np.linspace(0, np.pi, MOST_BLOCKS))) / 2 * rows, before, "right")
    room = np.append(before[forced], rows)[np.cumsum(forced)] - before
    places = np.flatnonzero(forced | (np.diff(wanted, prepend=0) > 0) & (room >= FEWEST_HOLDERS))
    starts, begun = [], 0
    for place, at, must in zip(
        *(each.tolist() for each in (places, before[places], forced[places])), strict=True
    ):
        if must or at - begun >= FEWEST_HOLDERS:
            starts.append(place)
            begun = at
    return np.array(starts)


def _centres(numbers: Floats, weights: Floats, first: Ints, last: Ints) -> Floats:
    """Each block's mean, kept clear of the real values on either side of it.

    The least and the greatest value count as their neighbours, so that an outlier does not show.
    """
    inner = numbers.copy()
    inner[[0, -1]] = numbers[[min(1, last[0]), max(len(numbers) - 2, first[-1])]]
    with np.errstate(over="ignore", invalid="ignore"):
        means = np.add.reduceat(inner * weights, first)
        above = np.minimum(np.maximum(np.searchsorted(numbers, means), first + 1), last)
        low, high = numbers[np.maximum(above - 1, first)], numbers[above]
        # Beside an outlier the gap is the outlier's own, so the margin is at most the gap next to it.
        gaps = np.diff(numbers, prepend=-np.inf, append=np.inf)
        margin = np.minimum(high - low, np.minimum(gaps[np.maximum(above - 1, 0)], gaps[above + 1])) / 3
        centres: Floats = np.clip(means, low + margin, high - margin)
    return centres
