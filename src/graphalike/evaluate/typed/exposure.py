"""What samples of a typed network give away: rows, identifiers, and nodes that degrees single out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from graphalike.columns.rare import rare_values
from graphalike.evaluate.disclosure.attacks import (
    RANGES,
    TOLERATED_COPIES,
    TOLERATED_GAIN,
    Attack,
    single_values,
    whole_rows,
    worst,
)
from graphalike.evaluate.disclosure.copying import COPY_FROM_NODES, FEWEST_TO_JUDGE, Reappearance
from graphalike.evaluate.disclosure.knowledge import in_common
from graphalike.evaluate.disclosure.verdict import NOTHING_TO_TRY, Disclosure, RareValues, rare_in
from graphalike.evaluate.measures.classes import as_text
from graphalike.evaluate.typed.alignment import Rows, tables_of
from graphalike.evaluate.typed.view import some_rows
from graphalike.io.raw import is_flat
from graphalike.network import Kind, NodeType, TypedNetwork
from graphalike.runtime.arrays import Ints
from graphalike.runtime.wording import counted
from graphalike.sampling.typed_plan import rows_at
from graphalike.stats.structure.fingerprints import FEWEST_NEIGHBOURS, is_among, occurring_once, share_among

TITLES = {"singling_out": "Singling out", "identifiers": "Real identifiers", "neighbours": "Finding a node"}
NUMBERED = r"^(?s)(.*?)(\d{1,15})(\D*)$"
UNMISTAKABLE = r"@|(?s).{20}"
"""An address or a long text is never made up again by luck."""
MOST_IDENTIFIERS = 20_000
FEWEST_IN_A_RANGE = 4
"""A table of a few rows has one in each range, and any made-up value would single that one out."""
TOO_SHORT = r"^(\d{4}|.{0,3})$"
"""Made-up codes and counts this short are often someone's."""


@dataclass(frozen=True)
class Leak(Attack):
    """Of values that cannot match by chance."""

    @property
    def margin(self) -> float:
        return 0.0 if self.control == 0 else super().margin


@dataclass(frozen=True)
class TypedDisclosure(Disclosure):
    """An attack's subject is the type on which it gained most. Its column may be an edge type."""

    def outcomes(self) -> Iterator[tuple[str, Attack | None, str]]:
        for key, attack in self.attacks.items():
            yield TITLES[key], attack, _sentence(key, attack) if attack else NOTHING_TO_TRY

    def reappearances(self) -> Iterator[tuple[str, Reappearance | None, str, str]]:
        return (found for found in super().reappearances() if found[1])


def typed_disclosure(real: TypedNetwork, samples: Sequence[TypedNetwork]) -> TypedDisclosure:
    """The samples are aligned with the real network."""
    tables = [
        (name, ours, theirs)
        for sample in samples
        for (name, ours), (_, theirs) in zip(tables_of(real), tables_of(sample), strict=True)
    ]
    marked = _telling_fingerprints(real)
    found = [list(_found_again(marked, sample)) for sample in samples]
    attacks = {
        "singling_out": worst(attack for each in tables for attack in _on_rows(*each)),
        "identifiers": worst(attack for each in tables for attack in _on_identifiers(*each)),
        "neighbours": worst(attack for each in found for attack in each),
    }
    nodes = max(map(_pooled, filter(None, found)), key=lambda each: each.share, default=None)
    same_nodes = nodes and nodes.count >= FEWEST_TO_JUDGE and nodes.beyond_chance >= COPY_FROM_NODES
    is_copy = bool(same_nodes) or any(_is_same(real, sample) for sample in samples)
    return TypedDisclosure(None, None, nodes, None, is_copy, attacks, _rare_values(real, samples))


def _sentence(key: str, attack: Attack) -> str:
    success, control, name = f"{attack.success:.0%}", f"{attack.control:.0%}", attack.subject
    what = f"values of {f'{name}.{attack.column}'!r}" if attack.column else f"rows of {name!r}"
    if key == "singling_out":
        return f"{success} of its {what} fit one real row and no other. Of other real rows, {control} would."
    if key == "identifiers":
        return f"{success} of its {what} are real ones, against {control} with their numbers changed by one."
    return (
        f"Their neighbours' degrees along {attack.column!r} single out {counted(attack.tries, 'real node')} "
        f"of {name!r}. {success} can be found that way in the sample, against {control} after rewiring it."
    )


def _on_rows(name: str, real: Rows, sample: Rows) -> Iterator[Attack]:
    kinds = {column: kind for column, kind in real.kinds.items() if kind != Kind.IDENTIFIER}
    columns = in_common(real.attributes, rows_at(sample.attributes, some_rows(sample.count)), kinds)
    yield from whole_rows(
        columns, name, [count for count in RANGES if real.count >= FEWEST_IN_A_RANGE * count]
    )
    yield from single_values(columns, name)


def _identifiers(rows: Rows) -> dict[str, pl.Series]:
    columns = {c.name: c for c in rows.attributes if rows.kinds[c.name] == Kind.IDENTIFIER and is_flat(c)}
    if isinstance(rows, NodeType) and rows.ids is not None:
        columns.setdefault("id", rows.ids)
    return columns


def _on_identifiers(name: str, real: Rows, sample: Rows) -> Iterator[Attack]:
    """The control changes each value's last number by one. A serial number then fits as well as before."""
    shown, rows = _identifiers(sample), some_rows(sample.count, MOST_IDENTIFIERS)
    for column, values in _identifiers(real).items():
        if column not in shown:
            continue
        known, text = _hashed(_distinct(values))[0], _distinct(shown[column].gather(rows))
        fits, above, below = (is_among(each, known) for each in _hashed(text))
        beside = (above | below) & text.str.contains(r"\d").to_numpy()
        sure = text.str.contains(UNMISTAKABLE).to_numpy()
        for form, chosen, tolerated in ((Leak, sure, TOLERATED_COPIES), (Attack, ~sure, TOLERATED_GAIN)):
            if chosen.any():
                shares = float(fits[chosen].mean()), float(beside[chosen].mean())
                yield form(*shares, int(chosen.sum()), name, tolerated, column)


def _distinct(column: pl.Series) -> pl.Series:
    text = as_text(column.drop_nulls().unique())
    return text.filter(~text.str.contains(TOO_SHORT))


def _hashed(text: pl.Series) -> list[Any]:
    """Each value as it is, and with its last number one higher and one lower."""
    before, digits, after = text.str.extract_groups(NUMBERED).struct.unnest()
    numbers = ((digits.cast(pl.Int64, strict=False) + step).cast(pl.String) for step in (0, 1, -1))
    return [(before + number + after).fill_null(text).hash().to_numpy() for number in numbers]


def _mixed(values: Any, salt: int) -> Any:
    return pl.Series(values).hash(salt).to_numpy()


def _marks(network: TypedNetwork) -> list[tuple[Any, Any]]:
    """For each side, what an attacker may know of the nodes at its far end: one degree, or all."""
    profile = {name: np.zeros(nodes.count, np.uint64) for name, nodes in network.node_types.items()}
    for at, side in enumerate(network.sides):
        profile[side.here] += _mixed(side.degrees, at)
    return [
        (
            _mixed(np.bincount(side.other, minlength=len(profile[side.there])), 0),
            _mixed(profile[side.there], 0),
        )
        for side in network.sides
    ]


def _fingerprints(node: Ints, marks: Any, count: int) -> Any:
    """Sums of hashes, which ignore the order of the neighbours."""
    sums = np.zeros(count, np.uint64)
    np.add.at(sums, node, marks)
    return sums


def _telling_fingerprints(real: TypedNetwork) -> list[list[Any]]:
    """Of nodes whose neighbours have several different degrees (Hay et al. 2008), for each side and mark."""
    found = []
    for side, marks in zip(real.sides, _marks(real), strict=True):
        found.append(list[Any]())
        for mark in marks:
            distinct = pl.DataFrame({"node": side.node, "mark": mark[side.other]}).unique()["node"].to_numpy()
            varied = np.bincount(distinct, minlength=len(side.degrees)) >= FEWEST_NEIGHBOURS
            found[-1].append(occurring_once(_fingerprints(side.node, mark[side.other], len(varied))[varied]))
    return found


def _found_again(telling: list[list[Any]], sample: TypedNetwork) -> Iterator[Attack]:
    random = np.random.default_rng(0)
    for side, marks, wanted in zip(sample.sides, _marks(sample), telling, strict=True):
        attacks = []
        for mark, sought in zip(marks, wanted, strict=True):
            if len(sought):
                lists = (mark[other] for other in (side.other, random.permutation(side.other)))
                shares = [share_among(sought, _fingerprints(side.node, e, len(side.degrees))) for e in lists]
                attacks.append(Attack(shares[0], shares[1], len(sought), side.here, column=side.edge_type))
        yield from filter(None, [worst(attacks)])


def _pooled(attacks: list[Attack]) -> Reappearance:
    tries = [attack.tries for attack in attacks]
    share, by_chance = np.average([(each.success, each.control) for each in attacks], 0, tries).tolist()
    return Reappearance(share, sum(tries), by_chance)


def _is_same(real: TypedNetwork, sample: TypedNetwork) -> bool:
    """Whether a sample is the real network under other ids, as far as colour refinement can tell."""
    counts = [[rows.count for _, rows in tables_of(network)] for network in (real, sample)]
    if counts[0] != counts[1] or not np.array_equal(colours := _colours(real), _colours(sample)):
        return False
    # A parent table and its child are the same graph whenever their degrees agree. Then names must tell.
    return not np.array_equal(colours, _colours(_rewired(real))) or all(
        as_text(ours.attributes[name]).sort().equals(as_text(theirs.attributes[name]).sort())
        for (_, ours), (_, theirs) in zip(tables_of(real), tables_of(sample), strict=True)
        for name in _identifiers(ours).keys() & _identifiers(theirs).keys() & ours.kinds.keys()
    )


def _rewired(network: TypedNetwork) -> TypedNetwork:
    shuffled = np.random.default_rng(0).permutation
    edge_types = {name: replace(e, target=shuffled(e.target)) for name, e in network.edge_types.items()}
    return replace(network, edge_types=edge_types)


def _colours(network: TypedNetwork) -> Any:
    def hashed(rows: Rows) -> Any:
        named = (c for c in rows.attributes if rows.kinds[c.name] != Kind.IDENTIFIER)
        columns = [as_text(column) for column in named if is_flat(column)]
        return pl.DataFrame(columns).hash_rows().to_numpy() if columns else np.zeros(rows.count, np.uint64)

    colour = {name: hashed(nodes) for name, nodes in network.node_types.items()}
    on_edges = {name: hashed(edges) for name, edges in network.edge_types.items()}
    for _ in range(3):
        refined = {name: _mixed(old, 0).copy() for name, old in colour.items()}
        for at, side in enumerate(network.sides):
            marks = _mixed(
                colour[side.there][side.other] + np.resize(on_edges[side.edge_type], len(side.node)), at
            )
            refined[side.here] += _fingerprints(side.node, marks, len(side.degrees))
        colour = refined
    return np.concatenate([np.zeros(0, np.uint64), *map(np.sort, colour.values())])


def _rare_values(real: TypedNetwork, samples: Sequence[TypedNetwork]) -> RareValues:
    rare = [rare_values(rows.attributes, rows.kinds) for _, rows in tables_of(real)]
    found = (sum(map(rare_in, rare, (rows.attributes for _, rows in tables_of(each)))) for each in samples)
    return RareValues(sum(len(values) for each in rare for values in each.values()), max(found))
