"""What one event stream is like."""

from functools import cached_property
from typing import Any

from graphalike import stats
from graphalike.columns.levels import EventEnds
from graphalike.columns.rule_finding import find_rules
from graphalike.evaluate.description import NetworkDescription, column_facts
from graphalike.evaluate.events.sections import EVENT_SECTIONS
from graphalike.evaluate.events.view import views_of
from graphalike.evaluate.findings import SectionFindings, findings_by_section
from graphalike.evaluate.profile import Profile
from graphalike.models.preparation import RowRules
from graphalike.network import EventStream
from graphalike.report import words
from graphalike.report.terminal import Block, Table


class EventDescription(NetworkDescription):
    """`network` is the merged graph."""

    template = "events.html"

    def __init__(self, log: EventStream) -> None:
        super().__init__(log.merged())
        self.log, self.view = log, views_of(log)[0]

    @cached_property
    def parts(self) -> dict[str, list[SectionFindings]]:
        profiles = {"timing": Profile(self.view, EVENT_SECTIONS), "merged": Profile(self.network)}
        return {part: findings_by_section(profile) for part, profile in profiles.items()}

    @cached_property
    def sections(self) -> list[SectionFindings]:
        return [*self.parts["timing"], *self.parts["merged"]]

    @cached_property
    def facts(self) -> dict[str, Any]:
        log, view, facts = self.log, self.view, super().facts
        loops = int((log.source == log.target).sum())
        ends = view.log.time[[0, -1]]
        start, end = (
            ends.dt.to_string("iso")
            if ends.dtype.is_temporal()
            else ends.cast(float if ends.dtype.is_decimal() else ends.dtype)
        )
        rules = find_rules(log.event_attributes, log.event_kinds, EventEnds(log.source, log.target))
        return facts | {
            "self_loops": loops,
            "repeated_edges": log.num_events - loops - self.network.num_edges,
            "events": log.num_events,
            "period": {"start": start, "end": end, "seconds": view.length, "stray_events": view.strays},
            "window": view.window,
            "motifs": stats.temporal_motifs(view.log, view.window),
            "event_attributes": column_facts(log.event_attributes, log.event_kinds),
            "rules": facts["rules"] + [rule | {"of": "events"} for rule in RowRules(edges=rules).to_list()],
        }

    @property
    def counts(self) -> dict[str, str]:
        graph = words.network_facts(self.facts | {"self_loops": 0, "repeated_edges": 0})
        loops = {"Self-events": f"{self.facts['self_loops']:,}"} if self.facts["self_loops"] else {}
        period = {
            "Period": words.duration(self.view.length),
            "From": self.view.moment(0),
            "To": self.view.moment(-1),
        }
        return {"Events": f"{self.log.num_events:,}", **loops, **graph, **period}

    def blocks(self) -> list[Block]:
        motifs = [(name.replace("_", " "), f"{count:,}") for name, count in self.facts["motifs"].items()]
        table = Table((f"Two events within {words.duration(self.view.window)}", ">Count"), motifs)
        return [*super().blocks(), "", table]

    def __repr__(self) -> str:
        return f"<Description of {self.log.num_nodes:,} nodes and {self.log.num_events:,} events>"
