"""Make drawn rows obey the rules between them: times in order along the edges, copies, and unique sets."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from graphalike.columns.rules import Order, obeying, put
from graphalike.columns.steps import Step
from graphalike.models.twin.typed.parameters import TypedParameters
from graphalike.models.twin.typed.stage import Stage
from graphalike.models.twin.typed.table import Owner
from graphalike.models.typed_rules import EDGE, SOURCE, Copied, NeverBefore, Place
from graphalike.runtime.arrays import Ints

ROUNDS, ROUNDS_WITH_GAPS = 256, 16


def in_the_order_of_edges(
    rows: pl.DataFrame, node_type: str, stage: Stage, parameters: TypedParameters, random: np.random.Generator
) -> pl.DataFrame:
    """Where edges within the type follow a column of times, the times are dealt out in their order."""
    table = parameters.nodes[node_type].table
    for relation in (each.relation for each in parameters.edges.values() if not each.family):
        if relation.source == node_type and (rule := relation.dated_by) and relation.order is not None:
            order = np.lexsort((random.random(rows.height), relation.order[stage.roles[node_type]]))
            times = rows[rule.late.column].sort(descending=rule.late.end != SOURCE)
            rows = obeying(
                rows.with_columns(times.gather(np.argsort(order))), table.rules, random, [times.name]
            )
    return rows


def settle(stage: Stage, parameters: TypedParameters, of_edges: bool, random: np.random.Generator) -> None:
    """The nodes' rows, or once those are settled the edges'. A node's time only ever moves later."""
    rows, types = (stage.edge_rows, parameters.edges) if of_edges else (stage.rows, parameters.nodes)
    for turn in range(ROUNDS):
        before = dict(rows)
        for rule, gap in zip(parameters.rules, parameters.short_gaps, strict=True):
            if isinstance(rule, NeverBefore | Copied) and of_edges == any(
                each.end == EDGE for each in rule.places
            ):
                _keep(rule, stage, parameters.steps, gap * (turn < ROUNDS_WITH_GAPS), random)
        for name, each in types.items():
            for order in (rule for rule in each.table.rules if isinstance(rule, Order)):
                rows[name] = order.mended(rows[name], [order.high.column])
            for apart in each.table.apart:
                rows[name] = apart.kept(
                    rows[name], Owner(name, None if of_edges else []).parents_by_key(stage)
                )
        if all(rows[name] is before[name] or rows[name].equals(before[name]) for name in rows):
            return


def _keep(
    rule: NeverBefore | Copied, stage: Stage, steps: Mapping[str, Step], gap: int, random: np.random.Generator
) -> None:
    """A time that is too early moves up to `gap` steps past its bound, or many would be equal."""
    lowers = isinstance(rule, NeverBefore) and rule.early.end == EDGE
    (rows, mine, at), (_, theirs, _) = (
        _along(place, rule.edge_type, stage) for place in rule.places[:: -1 if lowers else 1]
    )
    place = rule.places[lowers]
    if isinstance(rule, Copied):
        broken = np.flatnonzero(mine.ne_missing(theirs))
        values = theirs.gather(broken)
    else:
        broken = np.flatnonzero((mine > theirs if lowers else mine < theirs).fill_null(False))
        broken = broken[theirs.gather(broken).arg_sort()]  # of a node's several bounds, the last counts
        values = steps[place.label].beside(
            theirs.gather(broken), mine.gather(broken), -1 if lowers else 1, False
        )
        if gap and not lowers:
            values = steps[place.label].renumbered(
                values, lambda places: places + random.integers(gap, size=len(places)) + 1
            )
    rows[place.type] = rows[place.type].with_columns(put(rows[place.type][place.column], at[broken], values))


def _along(place: Place, edge_type: str, stage: Stage) -> tuple[dict[str, pl.DataFrame], pl.Series, Ints]:
    """The tables among which the place is, its value for each edge, and the rows that those are in."""
    source, target = stage.edges[edge_type]
    rows = stage.edge_rows if place.end == EDGE else stage.rows
    at = np.arange(len(source)) if place.end == EDGE else source if place.end == SOURCE else target
    return rows, rows[place.type][place.column].gather(at), at
