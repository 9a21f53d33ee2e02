"""How far a streamed run has come. Tasks finish in order, so a count says which are done."""

import json
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl

from graphalike.io.record import SIGNS_GUARDED, Record, record_bytes, record_of
from graphalike.io.time_types import TIME_TYPE, dtype_of
from graphalike.network import EventStream, Network
from graphalike.run.parts import TYPED_RECORD, Drawn
from graphalike.runtime.errors import GraphalikeError


@dataclass
class Checkpoint:
    run: dict[str, Any]
    """Everything on which the bytes depend."""
    tasks_done: int = 0
    share_done: float = 0.0
    sizes: dict[str, int] = field(default_factory=dict)
    """The bytes of each file so far."""
    formulas: int = 0
    multiline: bool = False
    rows: dict[str, int] = field(default_factory=dict)
    """Of the sample under way, as are `facts` and `files`."""
    facts: dict[str, Any] = field(default_factory=dict)
    files: dict[str, None] = field(default_factory=dict)

    @classmethod
    def parse(cls, content: bytes | None) -> "Checkpoint | None":
        try:
            return None if content is None else cls(**json.loads(content))
        except (TypeError, ValueError):
            return None

    def to_bytes(self) -> bytes:
        return record_bytes(vars(self))

    def require_same(self, run: dict[str, Any], where: object) -> None:
        if changed := [name for name, value in run.items() if self.run.get(name) != value]:
            name = changed[0]
            was = "" if name.startswith("model") else f" ({self.run.get(name)}, not {run[name]})"
            raise GraphalikeError(
                f"The unfinished run in {where} had another {name}{was}. "
                "Resume it as it was started, or use --overwrite alone to start afresh."
            )

    def add(self, drawn: Drawn) -> None:
        self.sizes[drawn.file] = self.sizes.get(drawn.file, 0) + drawn.size
        self.rows[drawn.table] = self.rows.get(drawn.table, 0) + drawn.rows
        self.facts |= drawn.facts
        self.files[drawn.file] = None
        self.formulas += drawn.formulas
        self.multiline |= drawn.multiline

    def next_sample(self) -> None:
        self.rows, self.facts, self.files = {}, {}, {}

    def record(self) -> Record:
        """The `graph.json` of the sample under way, less its manifest."""
        signs = {SIGNS_GUARDED: True} if SIGNS_GUARDED in self.facts else {}
        if TYPED_RECORD in self.facts:
            return {**self.facts[TYPED_RECORD], **signs}
        nodes, edges, none = self.facts["nodes"], self.facts["edges"], np.zeros(0, np.int32)
        outline = Network(
            *(none, none, 0),
            directed=self.facts["directed"],
            node_attributes=pl.DataFrame(schema=list(nodes)),
            edge_attributes=pl.DataFrame(schema=list(edges)),
            node_kinds=nodes,
            edge_kinds=edges,
            provenance=self.facts["provenance"],
        )
        counts = {table: self.rows.get(table, 0) for table in ("nodes", "edges", "memberships")}
        if (kinds := self.facts.get("events")) is not None:
            schema = {"time": dtype_of(self.facts[TIME_TYPE]), **dict.fromkeys(kinds)}
            log = EventStream.on(outline, none, none, pl.DataFrame(schema=schema), kinds)
            return record_of(log, self.run["format"]) | counts | {"events": self.rows["events"]} | signs
        return record_of(outline, self.run["format"]) | counts | signs
