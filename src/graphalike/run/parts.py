"""Cut a sample into parts, and draw and encode them. This is the work that threads and workers do."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import polars as pl

from graphalike.io.formats.neo4j import HEADINGS, write_import_table
from graphalike.io.record import SIGNS_GUARDED
from graphalike.io.table_bytes import formula_count, signed_count, write_csv, write_parquet
from graphalike.network.kinds import guess_kind
from graphalike.run.order import Order
from graphalike.run.tables import KEY_COLUMNS, chunk_count, chunks_of
from graphalike.runtime.threads import map_in_order
from graphalike.sampling import Plan

STREAMED_FORMATS = ("csv", "parquet", "neo4j")
ROWS_PER_PART = 2**20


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


def parts_of(plan: Plan, format: str) -> list[Part]:
    """The cuts depend on the plan alone, so every way of running it gives the same files."""
    rows, parts = plan.expected_rows, []
    for table in [*rows, *(["groups"] if format == "neo4j" else [])]:
        count = chunk_count(plan, table)
        step = max(1, round(ROWS_PER_PART * count / max(rows.get(table, 1), 1)))
        starts = range(0, count, step)
        for number, start in enumerate(starts):
            file = _file_name(table, format, number, len(starts))
            parts.append(Part(table, range(start, min(start + step, count)), file))
    return parts


def is_drawn_whole(plan: Plan) -> bool:
    """A small sample is not worth sharing out, and one that is made in one piece cannot be."""
    return (
        plan.edge_chunks == plan.membership_chunks == 1 or max(plan.expected_rows.values()) <= ROWS_PER_PART
    )


def carry_out(job: Job, task: Task) -> list[Drawn]:
    if task.part is None:
        plan = job.order.passing_plan(task.seed)
        parts = parts_of(plan, job.format)
    else:
        plan, parts = job.order.plan(task.seed), [task.part]
    edges_first = [_draw(job, plan, part, task.folder) for part in parts[:1]]  # alone, it has all the threads
    return edges_first + list(map_in_order(lambda part: _draw(job, plan, part, task.folder), parts[1:]))


def encoded(frame: pl.DataFrame, table: str, format: str, *, header: bool) -> bytes:
    content = io.BytesIO()
    if format == "parquet":
        write_parquet(frame, content)
    elif format == "neo4j":
        write_import_table(frame, HEADINGS[table], content, header=header)
    else:
        write_csv(frame, content, header=header)
    return content.getvalue()


def _draw(job: Job, plan: Plan, part: Part, folder: str) -> Drawn:
    frame, is_first = pl.concat(chunks_of(plan, part.table, part.chunks)), part.chunks.start == 0
    content = encoded(frame, part.table, job.format, header=is_first)
    if job.format == "parquet":
        job.put(folder + part.file, content)
    texts = [column for column in frame if column.dtype == pl.String and job.format == "neo4j"]
    signs = {SIGNS_GUARDED: True} if job.format == "csv" and signed_count(frame) else {}
    return Drawn(
        table=part.table,
        file=folder + part.file,
        rows=frame.height,
        size=len(content),
        text=None if job.format == "parquet" else content,
        facts=(_facts(plan, part.table, frame) if is_first else {}) | signs,
        formulas=0 if job.format == "parquet" else formula_count(frame),
        multiline=any(column.str.contains("[\r\n]").any() for column in texts),
    )


def _facts(plan: Plan, table: str, frame: pl.DataFrame) -> dict[str, Any]:
    stated = plan.node_kinds if table == "nodes" else plan.edge_kinds
    attributes = frame.get_columns()[KEY_COLUMNS[table] :]
    kinds = {column.name: stated.get(column.name) or guess_kind(column) for column in attributes}
    return {table: kinds, "directed": plan.directed, "provenance": dict(plan.provenance)}


def _file_name(table: str, format: str, number: int, parts: int) -> str:
    if format != "parquet":
        return f"{table}.csv"
    digits = max(5, len(str(parts - 1)))
    return f"{table}.parquet" if parts == 1 else f"{table}/part-{number:0{digits}}.parquet"
