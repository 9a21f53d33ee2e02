"""Load a typed sample into a database as its chunks are drawn, on threads or by Dask's workers."""

import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import polars as pl

from graphalike.io.record import Record
from graphalike.io.storage.places import Address
from graphalike.io.writing.networks import Extras, output_for
from graphalike.io.writing.typed import write_plan_to_database
from graphalike.run.cluster import connected
from graphalike.run.estimate import require_room
from graphalike.run.order import Order
from graphalike.run.tables import chunks_of, tables_of
from graphalike.sampling.typed_plan import TypedPlan


def stream_to_database(
    order: Order, seed: int, path: Address, format: str, overwrite: bool, cluster: Any, extras: Extras
) -> Record:
    plan = order.plan(seed)
    assert isinstance(plan, TypedPlan)
    tables = tables_of(plan, format)
    require_room(plan, format, count=1, free=_free_bytes(path, format), written=0)
    with connected(cluster) as workers:

        def chunks(table: str) -> Iterator[pl.DataFrame]:
            if workers is None:
                return chunks_of(tables[table])
            tasks = [(seed, format, table, chunk) for chunk in range(tables[table].chunks)]
            return workers.map_in_order(_chunk, order, tasks)

        return write_plan_to_database(plan, chunks, path, format, overwrite, extras)


def _chunk(order: Order, task: tuple[int, str, str, int]) -> pl.DataFrame:
    seed, format, table, chunk = task
    return tables_of(order.plan(seed), format)[table].chunk(chunk)


def _free_bytes(path: Address, format: str) -> int | None:
    if format == "postgresql" or not isinstance(file := output_for(path, format).path, Path):
        return None
    return shutil.disk_usage(next(folder for folder in file.absolute().parents if folder.exists())).free
