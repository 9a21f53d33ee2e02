"""A sample that is drawn only as it is read or written."""

from collections.abc import Iterator
from functools import cached_property
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any

import polars as pl

from graphalike.io import check_output, write, write_ensemble
from graphalike.io.formats.neo4j import note_changed_headings, note_import_files, note_unguarded, plain_tables
from graphalike.io.record import ENSEMBLE_RECORD, RECORD, Record, record_or_nothing
from graphalike.io.writing.draft import Draft, claimed
from graphalike.io.writing.networks import choose_format, output_for
from graphalike.io.writing.output import Output
from graphalike.io.writing.tables import note_formulas
from graphalike.network import Network
from graphalike.run.checkpoint import Checkpoint
from graphalike.run.cluster import Cluster, connected
from graphalike.run.in_memory import collect
from graphalike.run.order import Order
from graphalike.run.parts import STREAMED_FORMATS
from graphalike.run.tables import chunk_count, chunks_of
from graphalike.run.to_files import Run
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import inform
from graphalike.runtime.threads import thread_limit
from graphalike.sampling import Plan
from graphalike.sampling.seeds import ensemble_seeds, settle_seed

MOST_SAMPLES = 1_000_000


class SampleStream:
    """What `Model.stream` returns: the tables of `Model.sample`, a chunk at a time.

    Iterating over it gives `edges()`. Every pass gives the same rows.
    """

    def __init__(self, order: Order, seed: int | None, threads: int | None) -> None:
        self._order, self._seed, self._threads = order, seed, threads

    @property
    def seed(self) -> int:
        self._seed = settle_seed(self._seed)
        return self._seed

    @property
    def num_nodes(self) -> int:
        return self._plan.num_nodes

    @property
    def expected_edges(self) -> float:
        return self._plan.expected_edges

    @property
    def directed(self) -> bool:
        return self._plan.directed

    def edges(self) -> Iterator[pl.DataFrame]:
        """Chunks of `source`, `target` and the edge attributes."""
        return self._chunks("edges")

    def nodes(self) -> Iterator[pl.DataFrame]:
        """Chunks of `id`, ascending, and the node attributes."""
        return self._chunks("nodes")

    def memberships(self) -> Iterator[pl.DataFrame]:
        """Chunks of `id` and `group`; none from a model without groups."""
        return self._chunks("memberships")

    def __iter__(self) -> Iterator[pl.DataFrame]:
        return self.edges()

    def __repr__(self) -> str:
        return f"<SampleStream: {self.num_nodes:,} nodes, about {self.expected_edges:,.0f} edges>"

    def write(
        self,
        path: str | PathLike[str],
        *,
        format: str | None = None,
        count: int = 1,
        overwrite: bool = False,
        resume: bool = False,
        cluster: Any = None,
    ) -> Record:
        """Write the sample, or `count` of them to `path/1`, `path/2` ..., and return its record.

        `path` may be an fsspec URL. A csv, parquet or neo4j folder is written as chunks finish, and
        `resume` carries on with an unfinished one. Anything else is made in memory first. `cluster`
        is "local", a Dask scheduler's address or a `distributed.Client`. The bytes never depend on these.
        """
        require_count(count)
        format = choose_format(path, format)
        output = output_for(path, format)
        with thread_limit(self._threads):
            if format in STREAMED_FORMATS and (count > 1 or output.is_folder):
                with claimed(Output(output.path, is_folder=True)) as draft:
                    return self._stream_to(draft, format, count, overwrite, resume, cluster)
            overwrite = check_whole_output(path, format, count, overwrite, resume)
            with connected(cluster) as workers:
                networks = whole_samples(self._order, ensemble_seeds(self.seed, count), workers)
                if count == 1:
                    record = write(next(networks), path, format=format, overwrite=overwrite)
                else:
                    record = write_ensemble(networks, path, format=format, overwrite=overwrite)
            return record

    def _stream_to(
        self, draft: Draft, format: str, count: int, overwrite: bool, resume: bool, cluster: Any
    ) -> Record:
        output = draft.shown
        unfinished, name = output.is_unfinished(), RECORD if count == 1 else ENSEMBLE_RECORD
        if unfinished and not (resume or overwrite):
            raise GraphalikeError(
                f"{draft} holds an unfinished run. Use --resume to carry on, or --overwrite to start afresh."
            )
        earlier = Checkpoint.parse(draft.checkpoint()) if resume and unfinished else None
        first = output.path / (RECORD if count == 1 else f"1/{RECORD}")
        finished = record_or_nothing(first) if resume and not unfinished else {}
        if self._seed is None:
            self._seed = earlier.run.get("seed") if earlier else finished.get("seed")
        if not finished:
            output.check(overwrite=overwrite or unfinished)
        run = Run(self._order, self._plan.seed.root, count, format, draft)
        if finished and not overwrite and run.is_finished():
            inform(f"{draft} is already finished, so there is nothing to resume.")
        else:
            output.check(overwrite=overwrite or unfinished)
            state = run.write(earlier, cluster)
            (note_unguarded if format == "neo4j" else note_formulas)(state.formulas)
            if format == "neo4j":
                note_changed_headings([*self._plan.node_kinds, *self._plan.edge_kinds])
            if format == "neo4j" and isinstance(output.path, Path):
                folder = output.path / ("" if count == 1 else "1")
                note_import_files(
                    folder, plain_tables(self._plan.memberships is not None), self.directed, state.multiline
                )
        return record_or_nothing(draft.output.path / name)

    @cached_property
    def _plan(self) -> Plan:
        with thread_limit(self._threads):
            return self._order.plan(self.seed, aloud=True)

    def _chunks(self, table: str) -> Iterator[pl.DataFrame]:
        """Empty chunks are left out, but an empty table keeps one, to show its columns."""
        chunks, rows = chunks_of(self._plan, table), 0
        for left in reversed(range(chunk_count(self._plan, table))):
            with thread_limit(self._threads):  # never across a yield, where the caller's code runs
                chunk = next(chunks)
            rows += chunk.height
            if chunk.height or left == rows == 0:
                yield chunk


def whole_samples(order: Order, seeds: list[int], workers: Cluster | None) -> Iterator[Network]:
    """Each sample in memory, drawn here or on the workers."""
    order.plan(seeds[0], aloud=True)
    if workers is None:
        return (_collected(order, seed) for seed in seeds)
    return workers.map_in_order(_collected, order, seeds)


def check_whole_output(
    path: str | PathLike[str],
    format: str | None,
    count: int,
    overwrite: bool,
    resume: bool,
    extras: tuple[str, ...] = (),
) -> bool:
    """Refuse an output that is made in memory before making it, and say whether to overwrite.

    Such a run leaves nothing to carry on from, so to resume it is to do it again.
    """
    require_count(count)
    output = output_for(path, choose_format(path, format))
    overwrite = overwrite or (resume and Output(output.path, output.is_folder or count > 1).is_unfinished())
    check_output(path, format=format, overwrite=overwrite, extras=extras, ensemble=count > 1)
    return overwrite


def require_count(count: int) -> None:
    if not isinstance(count, Integral) or not 1 <= count <= MOST_SAMPLES:
        raise GraphalikeError(f"--count must be from 1 to {MOST_SAMPLES:,}, not {count}.")


def _collected(order: Order, seed: int) -> Network:
    return collect(order.passing_plan(seed))
