"""Edge columns that describe one of the edge's ends, as a table exported with a join has them."""

import numpy as np
import polars as pl

from graphalike.network.kinds import ALWAYS_FEW, NEARLY_ALL, Kind, category_codes, guess_kind, is_measure
from graphalike.runtime.arrays import Bools, Ints, distinct_rows, sums_by

ROWS_COMPARED = 20_000
FEWEST_REPEATS = 5
LARGEST_OWNER = 0.1
LEAST_AGREEMENT = 0.5
"""Between two edges of one node, beyond chance. Well under 1, since typed names vary."""


def edge_ends(source: Ints, target: Ints, *, same_type: bool) -> tuple[Ints, Ints]:
    """Numbered so that nodes of two types never share a number."""
    source, target = np.asarray(source, np.int64), np.asarray(target, np.int64)
    return source, target if same_type else target + source.max(initial=0) + 1


def guess_edge_kind(column: pl.Series, source: Ints, target: Ints) -> Kind:
    """A column that describes an end repeats with that node, so it is judged on one row for each."""
    kind = guess_kind(column)
    if kind not in (Kind.CATEGORY, Kind.NUMBER) or column.name == "weight" or column.dtype == pl.Boolean:
        return kind
    if len(column) < 2 * FEWEST_REPEATS:
        return kind
    if column.dtype == pl.String and any(_belongs_to(column, end) for end in (source, target)):
        return Kind.IDENTIFIER
    if (node := _described_nodes(column, source, target)) is None:
        return kind
    rows, row_of_node = np.flatnonzero(column.is_not_null()), np.full(node.max() + 1, -1)
    row_of_node[node[rows]] = rows
    own = column.gather(row_of_node[row_of_node >= 0])
    is_fixed = (column.gather(rows) == column.gather(row_of_node[node[rows]])).sum() > NEARLY_ALL * len(rows)
    by_node = guess_kind(own)
    if by_node is Kind.IDENTIFIER or (is_fixed and _is_a_key(own, by_node)):
        return Kind.IDENTIFIER
    return Kind.NUMBER if is_fixed and by_node is Kind.NUMBER else kind


def holders_of(column: pl.Series, source: Ints, target: Ints) -> Ints:
    """For each edge, the node whose own its value may be; or, if neither end's, a number that no other has.

    A node with a large share of all edges has every value, and owns none unless the column describes it.
    """
    if (node := _described_nodes(column, source, target)) is not None:
        return node
    degrees = np.bincount(np.append(source, target))
    holders = len(degrees) + np.arange(len(source))
    rows = np.flatnonzero(column.is_duplicated() & column.is_not_null())
    may_own = degrees < LARGEST_OWNER * len(source)
    node = _common_ends(category_codes(column.gather(rows))[0], source[rows], target[rows], may_own)
    holders[rows] = np.where(may_own[node], node, holders[rows])
    return holders


def _described_nodes(column: pl.Series, source: Ints, target: Ints) -> Ints | None:
    """For each edge, the end whose own value the column gives. None if it describes the edges."""
    first = np.flatnonzero(column.head(ROWS_COMPARED).is_not_null())
    codes = _codes(column.gather(first))
    if len(first) - codes.max(initial=0) <= FEWEST_REPEATS:
        return None
    agreements = [_agreement(codes, end[first]) for end in (source, target)]
    if max(agreements) >= LEAST_AGREEMENT:
        return (source, target)[int(np.argmax(agreements))]

    # Libraries turn undirected edges round. Then there are still many values, each on one node's edges.
    ends_seen = len(np.unique(source[first]))
    if codes.max() < max(ALWAYS_FEW, ends_seen / 8):
        return None
    nodes = np.count_nonzero(np.bincount(np.append(source, target)))
    if not nodes / 4 < column.n_unique() <= nodes + 1:
        return None
    rows = np.flatnonzero(column.is_not_null())
    codes, either = _codes(column.gather(rows)), source.copy()
    either[rows] = _common_ends(
        codes, source[rows], target[rows], np.ones(max(source.max(), target.max()) + 1, bool)
    )
    return either if _agreement(codes, either[rows]) >= LEAST_AGREEMENT else None


def _codes(values: pl.Series) -> Ints:
    return category_codes(values.str.to_lowercase() if values.dtype == pl.String else values)[0]


def _agreement(codes: Ints, node: Ints) -> float:
    """How often an edge has the value of another edge of its node: 0 as by chance, 1 always."""
    pairs, counts, _ = distinct_rows([node, codes])
    others = sums_by(pairs[:, 0], counts)[pairs[:, 0]] - 1
    tried, chance = counts[others > 0].sum(), np.sum((np.bincount(codes) / len(codes)) ** 2)
    if tried < 2 * FEWEST_REPEATS or chance == 1:
        return 0
    return float((np.sum(counts * (counts - 1) / np.maximum(others, 1)) / tried - chance) / (1 - chance))


def _common_ends(codes: Ints, source: Ints, target: Ints, allowed: Bools) -> Ints:
    """Of each edge, the end that more edges with its value have, or else the one with fewer edges."""
    ends = np.append(source, target)
    _, counts, pair = distinct_rows([ends, np.tile(codes, 2)])
    of_source, of_target = np.split(counts[pair] * allowed[ends] + 1 / (1 + np.bincount(ends)[ends]), 2)
    return np.where(of_source >= of_target, source, target)


def _belongs_to(column: pl.Series, end: Ints) -> bool:
    """Whether many values repeat, each with one node only, as a person's devices do."""
    some = pl.DataFrame({"value": column.head(ROWS_COMPARED), "node": end[:ROWS_COMPARED]}).drop_nulls()
    values, nodes = (each.n_unique() for each in some)
    shared, repeats = some.n_unique() - values, some.height - values
    return min(values, nodes, repeats) > ALWAYS_FEW and shared < (1 - NEARLY_ALL) * repeats


def _is_a_key(own: pl.Series, kind: Kind) -> bool:
    """Labels, or numbers that count the nodes, of which each node has its own."""
    if own.dtype.is_numeric():
        numbers = own.cast(pl.Float64).to_numpy()
        counts = kind is Kind.CATEGORY or np.ptp(numbers) < 10 * len(own)
        if is_measure(own.name) or not counts or (own.cast(pl.Float64) % 1 != 0).any():
            return False
    return own.n_unique() == len(own)
