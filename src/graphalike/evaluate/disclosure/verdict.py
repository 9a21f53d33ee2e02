"""Whether samples expose real people, in figures and in sentences."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import polars as pl

from graphalike.columns.quantiles import FEWEST_HOLDERS
from graphalike.columns.rare import rare_values
from graphalike.evaluate.disclosure.attacks import Attack, attacks_on, worst
from graphalike.evaluate.disclosure.copying import Copied
from graphalike.evaluate.measures.classes import as_text
from graphalike.network import Network
from graphalike.report.words import COPY_WARNING
from graphalike.runtime.wording import counted

TITLES = {
    "singling_out": "Singling out",
    "inference": "Inferring a column",
    "ties": "Recovering a tie",
    "timelines": "Finding a timeline",
    "event_rows": "Singling out an event",
}
SUBJECTS = {"edge": ("link", "links that"), "event": ("event", "events that")}
NOTHING_TO_TRY = "There was nothing to try it on."
NO_PROOF = "Low is no proof: other attacks may succeed where these failed."


class RareValues(NamedTuple):
    real: int
    in_sample: int


@dataclass(frozen=True)
class Disclosure(Copied):
    """Each figure is that of the sample that reveals most, and None where it cannot be known."""

    attacks: dict[str, Attack | None]
    rare: RareValues

    @property
    def exposure(self) -> str:
        return (
            "high" if self.is_copy or any(each and each.is_high for each in self.attacks.values()) else "low"
        )

    @property
    def summary(self) -> str:
        """For a reader who knows data protection, and not networks."""
        if self.is_copy:
            return COPY_WARNING
        if self.exposure == "low":
            return (
                "In the attacks tried, the sample told little more about a real person than other people's "
                f"records would. {NO_PROOF}"
            )
        most = worst(self.attacks.values())
        sentence = next(sentence for _, each, sentence in self.outcomes() if each is most)
        return f"The sample gives away facts about real individuals. {sentence} Treat it as personal data."

    @property
    def rare_sentence(self) -> str:
        if not self.rare.real:
            return ""
        values = f"{self.rare.in_sample:,} of the {counted(self.rare.real, 'category value')}"
        remedy = " A fit with --set rare=replace leaves them out." * bool(self.rare.in_sample)
        return f"The sample has {values} that under {FEWEST_HOLDERS} real rows have.{remedy}"

    def outcomes(self) -> Iterator[tuple[str, Attack | None, str]]:
        """Each attack's title and figures, and a sentence on them."""
        for key, attack in self.attacks.items():
            yield TITLES[key], attack, _sentence(key, attack) if attack else NOTHING_TO_TRY

    def to_dict(self) -> dict[str, Any]:
        attacks = {key: each and each.to_dict() for key, each in self.attacks.items()}
        return {
            "exposure": self.exposure,
            "attacks": attacks,
            "rare_values": self.rare._asdict(),
        } | super().to_dict()


def disclosure_of(real: Network, samples: Sequence[Network]) -> Disclosure:
    each = [attacks_on(real, sample) for sample in samples]
    attacks = {key: worst(found[key] for found in each) for key in each[0]}
    return Disclosure(**vars(Copied.of(real, samples)), attacks=attacks, rare=_rare_values(real, samples))


def rare_in(rare: dict[str, pl.Series], table: pl.DataFrame) -> int:
    shown = {name: as_text(table[name].unique()) for name in rare if name in table.columns}
    return sum(int(as_text(rare[name]).is_in(values.implode()).sum()) for name, values in shown.items())


def _sentence(key: str, attack: Attack) -> str:
    success, control = f"{attack.success:.0%}", f"{attack.control:.0%}"
    if key == "timelines":
        return (
            f"For {success} of the real {attack.subject}s tried, it has a run of times far nearer to theirs "
            f"than any other real {attack.subject}'s is. The reverse holds for {control}."
        )
    if key in ("singling_out", "event_rows"):
        one, many = SUBJECTS.get(attack.subject, ("person", "people who"))
        what = f"values of {attack.column!r}" if attack.column else "records"
        return (
            f"{success} of its {what} fit one real {one} and no other. "
            f"For {many} are not in the data, {control} would."
        )
    if key == "inference":
        return (
            f"Whoever knows a person's number of contacts and other columns can read off {attack.subject!r} "
            f"{success} of the time, against {control} from other people's records."
        )
    return (
        f"Looking up two linked people in it shows their link {success} of the time, "
        f"against {control} in other people's records."
    )


def _rare_values(real: Network, samples: Sequence[Network]) -> RareValues:
    on_nodes, on_edges = (
        rare_values(real.node_attributes, real.node_kinds),
        rare_values(real.edge_attributes, real.edge_kinds, (real.source, real.target)),
    )
    most = max(
        rare_in(on_nodes, each.node_attributes) + rare_in(on_edges, each.edge_attributes) for each in samples
    )
    return RareValues(sum(map(len, [*on_nodes.values(), *on_edges.values()])), most)
