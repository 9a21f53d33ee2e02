"""Cut a sample into parts, and draw and encode them. This is the work that threads and workers do."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import polars as pl

from graphalike.io.formats.neo4j import is_multiline
from graphalike.io.record import SIGNS_GUARDED
from graphalike.io.table_bytes import formula_count, signed_count
from graphalike.io.time_types import TIME_TYPE, time_type
from graphalike.io.typed.layout import layout_record
from graphalike.io.writing.tables import ENCODINGS, PlannedTable, write_table
from graphalike.network.kinds import guess_kind
from graphalike.run.order import Order
from graphalike.run.tables import chunks_of, tables_of
from graphalike.runtime.threads import map_in_order
from graphalike.sampling import Plan
from graphalike.sampling.typed_plan import TypedPlan

ROWS_PER_PART = 2**20
COLUMNS_PER_PART = 6
"""A typed table with more has fewer rows in a part, so that it takes no more memory."""
TYPED_RECORD = "record"


@dataclass(frozen=True)
class Part:
    """Neighbouring chunks of one table: a Parquet file of its own, or a stretch of a text file."""

    table: str
    chunks: range
    file: str


@dataclass(frozen=True)
class Task:
    seed: int
    folder: str
    """Empty, or in an ensemble the sample's number and a slash."""
    part: Part | None
    """None stands for all the parts."""
    is_last: bool
    share: float


@dataclass(frozen=True)
class Job:
    """What all the tasks of a run share."""

    order: Order
    format: str
    put: Callable[[str, bytes], None]


@dataclass(frozen=True)
class Drawn:
    """A part that is done. Text comes back, to join its file in order; Parquet is already in place."""

    table: str
    file: str
    rows: int
    size: int
    text: bytes | None
    facts: dict[str, Any]
    """What `graph.json` and the closing notes need to know, mostly from a table's first part."""
    formulas: int
    multiline: bool


def parts_of(plan: Plan | TypedPlan, format: str) -> list[Part]:
    """The cuts depend on the plan alone, so every way of running it gives the same files."""
    parts = []
    for name, table in tables_of(plan, format).items():
        width = (table.keys + table.attributes) / COLUMNS_PER_PART if isinstance(plan, TypedPlan) else 1
        step = max(1, round(ROWS_PER_PART / max(width, 1) * table.chunks / max(table.rows, 1)))
        starts = range(0, table.chunks, step)
        for number, start in enumerate(starts):
            file = _file_name(name, ENCODINGS[format], number, len(starts))
            parts.append(Part(name, range(start, min(start + step, table.chunks)), file))
    return parts


def most_rows(plan: Plan | TypedPlan) -> float:
    """Those of its largest table. A typed sample may have any number of tables, so they all count."""
    if isinstance(plan, TypedPlan):
        return plan.num_nodes + plan.expected_edges
    return max(plan.expected_rows.values())


def is_drawn_whole(plan: Plan | TypedPlan) -> bool:
    """A small sample is not worth sharing out, and one that is made in one piece cannot be."""
    is_one_piece = isinstance(plan, Plan) and (
        plan.edge_chunks == plan.membership_chunks == (plan.events.chunks if plan.events else 1) == 1
    )
    return is_one_piece or most_rows(plan) <= ROWS_PER_PART


def carry_out(job: Job, task: Task) -> list[Drawn]:
    if task.part is None:
        plan = job.order.passing_plan(task.seed)
        parts = parts_of(plan, job.format)
    else:
        plan, parts = job.order.plan(task.seed), [task.part]
    draw = partial(_draw, job, plan, tables_of(plan, job.format), task.folder)
    edges_first = [draw(part) for part in parts[:1]]  # alone, it has all the threads
    return edges_first + list(map_in_order(draw, parts[1:]))


def encoded(frame: pl.DataFrame, table: PlannedTable, encoding: str, *, header: bool) -> bytes:
    write_table(frame, table, encoding, content := io.BytesIO(), header=header)
    return content.getvalue()


def _draw(
    job: Job, plan: Plan | TypedPlan, tables: dict[str, PlannedTable], folder: str, part: Part
) -> Drawn:
    table, encoding, is_first = tables[part.table], ENCODINGS[job.format], part.chunks.start == 0
    frame = pl.concat(chunks_of(table, part.chunks))
    content = encoded(frame, table, encoding, header=is_first)
    if encoding == "parquet":
        job.put(folder + part.file, content)
    facts: dict[str, Any] = {}
    if is_first and isinstance(plan, Plan):
        facts = _facts(plan, part.table, frame.get_columns()[table.keys :])
    elif is_first and isinstance(plan, TypedPlan) and part.table == next(iter(tables)):
        facts = {TYPED_RECORD: layout_record(plan, job.format)}
    return Drawn(
        table=part.table,
        file=folder + part.file,
        rows=frame.height,
        size=len(content),
        text=None if encoding == "parquet" else content,
        facts=facts | ({SIGNS_GUARDED: True} if encoding == "csv" and signed_count(frame) else {}),
        formulas=0 if encoding == "parquet" else formula_count(frame),
        multiline=encoding == "neo4j" and is_multiline(frame),
    )


def _facts(plan: Plan, table: str, attributes: list[pl.Series]) -> dict[str, Any]:
    facts: dict[str, Any] = {"directed": plan.directed, "provenance": dict(plan.provenance)}
    stated = plan.node_kinds if table == "nodes" else plan.edge_kinds
    if table == "events" and plan.events:
        facts[TIME_TYPE], stated, attributes = (
            time_type(attributes[0].dtype),
            plan.events.kinds,
            attributes[1:],
        )
    kinds = {column.name: stated.get(column.name) or guess_kind(column) for column in attributes}
    return {table: kinds, **facts}


def _file_name(table: str, encoding: str, number: int, parts: int) -> str:
    if encoding != "parquet":
        return f"{table}.csv"
    digits = max(5, len(str(parts - 1)))
    return f"{table}.parquet" if parts == 1 else f"{table}/part-{number:0{digits}}.parquet"
