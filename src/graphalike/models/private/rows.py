"""From noisy counts to a row for each node, and to the row that goes with each degree."""

import numpy as np
from scipy.special import ndtri

from graphalike.models.private.parameters import PrivateParameters
from graphalike.models.private.tables import Table
from graphalike.privacy.queries.rows import Rows
from graphalike.rewiring import IN, OUT
from graphalike.runtime.arrays import Floats, Ints, earlier_equals, sums_by
from graphalike.sampling.apportion import apportion

TILTS = 20
GAPS_FROM = 4
"""Deviations of noise. A level for missing values that nobody said exist needs a count this high."""


def rows_of(parameters: PrivateParameters, random: np.random.Generator) -> Ints:
    """Every node's levels. Columns that were counted apart are independent."""
    public = parameters.public
    if public.rows is not None:
        return public.rows
    rows = np.zeros((public.num_nodes, len(public.columns)), np.int64)
    for query, release in parameters.released(Rows):
        noisy = release.values.reshape(query.widths)
        counts = noisy.copy()
        for axis, k in enumerate(query.columns):
            gaps = noisy.take([-1], axis)
            if public.columns[k].declared and gaps.sum() < GAPS_FROM * release.deviation * gaps.size**0.5:
                np.moveaxis(counts, axis, 0)[-1] = -np.inf
        nodes = apportion(_nearest_counts(counts.ravel(), len(rows)), len(rows), random)
        cell = random.permutation(np.repeat(np.arange(len(nodes)), nodes))
        rows[:, query.columns] = np.column_stack(np.unravel_index(cell, query.widths))
    return rows


def placed(rows: Ints, stubs: Ints, tables: list[Table], random: np.random.Generator) -> Ints:
    """In the order of the stubs, whose sums fall, such that each level sends and gets its share of edges."""
    rows, degrees = random.permutation(rows), stubs.sum(axis=1)
    if not tables:
        return rows
    wanted = [table.ends * degrees.sum() for table in tables]
    rows = rows[_tilted(rows, tables, degrees, np.zeros_like(degrees), wanted, random)]
    if not (surplus := stubs[:, OUT] - stubs[:, IN]).any():
        return rows
    # Among nodes of like degree, rows are then dealt again, by how much more a node sends than it gets.
    band = (3 * np.log2(degrees + 1)).astype(np.int64)
    order = np.lexsort((-surplus, band))
    wanted = [(table.shares.sum(axis=1) - table.shares.sum(axis=0)) * degrees.sum() / 2 for table in tables]
    rows[order] = rows[order][_tilted(rows[order], tables, surplus[order], band[order], wanted, random)]
    return rows


def _tilted(
    rows: Ints,
    tables: list[Table],
    amounts: Ints,
    band: Ints,
    wanted: list[Floats],
    random: np.random.Generator,
) -> Ints:
    """The row for each amount. Amounts fall within each band, and a level that wants more moves forward."""
    lead = rows[:, tables[0].column] * (band.max() + 1) + band
    shuffled = random.permutation(len(lead))
    turn_in_level = earlier_equals(lead[shuffled])[np.argsort(shuffled)]
    score = ndtri((turn_in_level + random.uniform(0.1, 0.9, len(lead))) / np.bincount(lead)[lead])
    for turn in range(TILTS):
        for table, goal in zip(tables, wanted, strict=True):
            label = rows[:, table.column]
            ranked = label[np.lexsort((-score, band))]
            found, size = (sums_by(ranked, each, len(goal)) for each in (amounts, np.abs(amounts)))
            score += ((goal - found) / (size + 1)).clip(-1, 1)[label] * 0.7 * (1 - turn / TILTS)
    return np.lexsort((-score, band))


def _nearest_counts(noisy: Floats, total: int) -> Floats:
    """The nearest that are not negative and have this sum."""
    falling = np.sort(noisy[np.isfinite(noisy)])[::-1]
    shift = ((np.cumsum(falling) - total) / np.arange(1, len(falling) + 1)).max()
    return np.asarray((noisy - shift).clip(0) + 1e-9 * np.isfinite(noisy))
