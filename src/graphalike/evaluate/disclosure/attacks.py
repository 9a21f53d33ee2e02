"""Three attacks on a sample, each beside a control (after Giomi, Boenisch, Wehmeyer and Tasnádi 2023).

A good sample tells what holds for people in general, and so would the rows of other real people. The
control is the same attack on those. Only success beyond it is learned about the person.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from graphalike import stats
from graphalike.columns.levels import Ends, once_a_holder
from graphalike.evaluate.disclosure.knowledge import Known, ids_in_common, in_common
from graphalike.evaluate.disclosure.linking import People, nearest
from graphalike.io.raw import is_flat
from graphalike.network import Kind, Network
from graphalike.runtime.arrays import Ints, distinct_rows

TOLERATED_GAIN = 0.1
TOLERATED_COPIES = 0.01
"""The gain tolerated of exact matches that are this seldom in the control. They are no accident."""
STANDARD_ERRORS = 2
RANGES = (1, 4, 16)
"""How well an attacker may know numbers, short of exactly: not at all, by quartile, or by sixteenth."""
MOST_ROWS_TRIED = 200_000
MOST_COLUMNS = 24
TARGETS = (200, 2000)
"""The fewest and the most people looked up. Between those, as many as `MOST_COMPARISONS` allows."""
MOST_COMPARISONS = 3e8
WIDTH_OF_A_NUMBER, CLOSE_GUESS, MISSING = 3, 0.05, -9.0
"""Numbers a third of the ranks apart differ as two categories do. A guess within 5% of the ranks is right."""


@dataclass(frozen=True)
class Attack:
    success: float
    control: float
    tries: int
    subject: str
    """What was singled out, or the column that was inferred."""
    tolerated: float = TOLERATED_GAIN
    column: str | None = None
    """The column that singles out by itself; None for whole rows."""

    @property
    def gain(self) -> float:
        return self.success - self.control

    @property
    def margin(self) -> float:
        """What chance alone may add to the gain (Agresti and Caffo 2000)."""
        shares = [(share * self.tries + 1) / (self.tries + 2) for share in (self.success, self.control)]
        return float(STANDARD_ERRORS * np.sqrt(sum(p * (1 - p) for p in shares) / (self.tries + 2)))

    @property
    def is_high(self) -> bool:
        return self.gain - self.margin > self.tolerated

    def to_dict(self) -> dict[str, Any]:
        keys = ("success", "control", "gain", "margin", "tolerated", "tries", "subject", "column")
        return {key: getattr(self, key) for key in keys} | {"exposure": "high" if self.is_high else "low"}


def worst(attacks: Iterable[Attack | None]) -> Attack | None:
    """One that is high if any is, and of those the one that gains most."""
    return max(filter(None, attacks), key=lambda each: (each.is_high, each.gain), default=None)


def attacks_on(real: Network, sample: Network) -> dict[str, Attack | None]:
    """The same sample always gets the same attacks. None stands for one that has nothing to go on."""
    random = np.random.default_rng(0)
    columns = in_common(real.node_attributes, sample.node_attributes, real.node_kinds)
    tried = random.choice(sample.num_edges, min(sample.num_edges, MOST_ROWS_TRIED), replace=False)
    some_edges = sample.edge_attributes[tried] if sample.edge_kinds else sample.edge_attributes
    on_edges = in_common(real.edge_attributes, some_edges, real.edge_kinds)
    own = by_holder(real.edge_attributes, real.edge_kinds, (real.source, real.target), some_edges)
    attacks = [
        *whole_rows(columns, "node"),
        *whole_rows(on_edges, "edge"),
        *single_values([*ids_in_common(real, sample), *columns], "node"),
        *single_values(own, "edge"),
    ]

    described = [each for each in columns if each.kind != Kind.IDENTIFIER]
    described = sorted(described, key=lambda each: each.standing is not None)[:MOST_COLUMNS]
    rows = np.zeros((real.num_nodes + sample.num_nodes, len(described)))
    for k, each in enumerate(described):
        rows[:, k] = (
            each.codes
            if each.standing is None
            else np.nan_to_num(WIDTH_OF_A_NUMBER * each.standing, nan=MISSING)
        )
    ours, theirs = (
        People(part, np.log1p(np.column_stack([stats.degrees(network), stats.triangles(network)])))
        for network, part in zip((real, sample), np.split(rows, [real.num_nodes]), strict=True)
    )
    return {
        "singling_out": worst(attacks),
        "inference": worst(_inference(ours, theirs, [each.name for each in described], random)),
        "ties": _ties(real, sample, ours, theirs, random),
    }


def by_holder(real: pl.DataFrame, kinds: Mapping[str, Kind], ends: Ends, shown: pl.DataFrame) -> list[Known]:
    """A value that repeats on one node's edges still fits one person."""
    columns = (real[name] for name in list(kinds)[:MOST_COLUMNS])
    own = (once_a_holder(column, ends).to_frame() for column in columns if is_flat(column))
    return [known for table in own for known in in_common(table, shown, kinds)]


def whole_rows(columns: list[Known], subject: str, ranges: Iterable[int] = RANGES) -> Iterator[Attack]:
    described = [each for each in columns if each.kind != Kind.IDENTIFIER]
    if not described:
        return
    attack = _singling_out(described, subject)
    yield replace(attack, tolerated=TOLERATED_COPIES) if attack.control <= TOLERATED_COPIES else attack
    for count in ranges if any(each.standing is not None for each in described) else ():
        yield _singling_out([each.in_ranges(count) for each in described], subject)


def single_values(columns: list[Known], subject: str) -> Iterator[Attack]:
    for each in [each for each in columns if each.kind != Kind.CATEGORY or each.seldom_repeats][
        :MOST_COLUMNS
    ]:
        tolerated = TOLERATED_COPIES if each.kind == Kind.IDENTIFIER else TOLERATED_GAIN
        yield replace(_singling_out([each], subject), tolerated=tolerated, column=each.name)


def _singling_out(columns: list[Known], subject: str) -> Attack:
    """The share of the sample's rows that fit exactly one real row; in the control, exactly one other."""
    key = distinct_rows([np.append(each.codes, each.beside) for each in columns])[2]
    shown = len(columns[0].beside)
    count = len(key) - 2 * shown
    real, sample, beside = np.split(np.bincount(key[:count], minlength=key.max() + 1)[key], [count, -shown])
    moved = np.any([each.beside != each.codes[count:] for each in columns], axis=0)
    control = max(np.mean(real == 2), np.mean((beside == 1) & moved))
    return Attack(float(np.mean(sample == 1)), float(control), min(count, shown), subject)


def _inference(
    ours: People, theirs: People, names: list[str], random: np.random.Generator
) -> Iterator[Attack]:
    """Knowing a person's degree and all columns but one, read that one off the nearest row.

    The two tables are cut to one size, since a longer one has nearer rows whoever is in it.
    """
    size = min(len(ours.rows), len(theirs.rows))
    if not names or size < 2:
        return
    ours, theirs = (People(each.rows, each.places[:, :1]) for each in (ours, theirs))
    people = random.permutation(len(ours.rows))[: _targets(size, len(names))]
    others, shown = (random.permutation(len(each.rows))[:size] for each in (ours, theirs))
    seat = np.full(len(ours.rows), -1)
    seat[others] = np.arange(size)

    def right(table: People, barred: Ints) -> list[float]:
        guesses = np.take_along_axis(
            table.rows, nearest(ours.take(people), table, barred, True, random), axis=0
        )
        shares: list[float] = (
            (np.abs(guesses - ours.rows[people]) <= CLOSE_GUESS * WIDTH_OF_A_NUMBER).mean(axis=0).tolist()
        )
        return shares

    outcomes = right(theirs.take(shown), np.full(len(people), -1)), right(ours.take(others), seat[people])
    for name, success, control in zip(names, *outcomes, strict=True):
        yield Attack(success, control, len(people), name)


def _ties(
    real: Network, sample: Network, ours: People, theirs: People, random: np.random.Generator
) -> Attack | None:
    """Look up both ends of a real edge by row, degree and triangles, and see if those found are linked.

    In a smaller sample any two are more often linked. So the control is also tried there, on the two
    other real people who are most like the ends, and the better of the two counts.
    """
    if real.num_edges == 0 or sample.num_nodes < 2:
        return None
    count = _targets(max(real.num_nodes, sample.num_nodes), ours.rows.shape[1] + 1)
    edges = random.choice(real.num_edges, min(count, real.num_edges), replace=False)
    people, ends = np.unique([real.source[edges], real.target[edges]], return_inverse=True)

    def found(table: People, sought: Ints, barred: Ints) -> Ints:
        return nearest(ours.take(sought), table, barred, False, random)[:, 0]

    def linked(network: Network, nodes: Ints) -> float:
        one, other = nodes[ends.reshape(2, -1)]
        near = np.zeros(network.num_nodes, bool)
        near[nodes] = True
        kept = near[network.source] & near[network.target]
        keys = network.source[kept].astype(np.int64) * network.num_nodes + network.target[kept]
        either_way = np.isin([one * network.num_nodes + other, other * network.num_nodes + one], keys)
        return float(either_way.any(axis=0).mean())

    others, nobody = found(ours, people, people), np.full(len(people), -1)
    control = linked(real, others)
    if sample.num_nodes < real.num_nodes:
        control = max(control, linked(sample, found(theirs, others, nobody)))
    return Attack(linked(sample, found(theirs, people, nobody)), control, len(edges), "edge")


def _targets(rows: int, columns: int) -> int:
    return int(np.clip(MOST_COMPARISONS / (rows * columns), *TARGETS))
