"""A sample that is drawn only as it is read or written."""

from collections.abc import Iterator
from functools import cached_property
from numbers import Integral
from os import PathLike
from typing import Any

import polars as pl

from graphalike.io import check_output, write, write_ensemble
from graphalike.io.databases import FORMATS as DATABASES
from graphalike.io.formats.neo4j import note_changed_headings
from graphalike.io.record import ENSEMBLE_RECORD, RECORD, Record, record_or_nothing
from graphalike.io.typed.layout import table_of_type
from graphalike.io.writing.draft import Draft, claimed
from graphalike.io.writing.networks import Extras, choose_format, output_for, plain_format, require_suitable
from graphalike.io.writing.output import Output
from graphalike.io.writing.tables import ENCODINGS, PlannedTable, note_written
from graphalike.io.writing.typed import file_names, note_layout
from graphalike.network import EventStream, Network, TypedNetwork
from graphalike.run.checkpoint import Checkpoint
from graphalike.run.cluster import Cluster, connected
from graphalike.run.in_memory import collect
from graphalike.run.order import Order
from graphalike.run.tables import chunks_of, has_events, size_of, tables_of
from graphalike.run.to_database import stream_to_database
from graphalike.run.to_files import Run
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import inform, note
from graphalike.runtime.threads import thread_limit
from graphalike.sampling import Plan
from graphalike.sampling.seeds import ensemble_seeds, settle_seed
from graphalike.sampling.typed_plan import TypedPlan

MOST_SAMPLES = 1_000_000


class SampleStream:
    """What `Model.stream` returns: the tables of `Model.sample`, a chunk at a time.

    Iterating over it gives `edges()`, or for a log `events()`. Every pass gives the same rows.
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

    def edges(self, type: str | None = None) -> Iterator[pl.DataFrame]:
        """Chunks of `source`, `target` and the edge attributes. A typed sample needs the `type`."""
        return self._chunks("edges", type)

    def nodes(self, type: str | None = None) -> Iterator[pl.DataFrame]:
        """Chunks of `id`, ascending, and the node attributes. A typed sample needs the `type`."""
        return self._chunks("nodes", type)

    def events(self) -> Iterator[pl.DataFrame]:
        """Chunks of `source`, `target`, `time` and the event attributes, in time order."""
        if not has_events(self._plan):
            raise GraphalikeError("This sample has no events. Fit the model to a log, read with events=True.")
        return self._chunks("events", None)

    def memberships(self) -> Iterator[pl.DataFrame]:
        """Chunks of `id` and `group`; none from a model without groups."""
        return iter(()) if isinstance(self._plan, TypedPlan) else self._chunks("memberships", None)

    def __iter__(self) -> Iterator[pl.DataFrame]:
        return self.events() if has_events(self._plan) else self.edges()

    def __repr__(self) -> str:
        return f"<SampleStream: {size_of(self._plan, ',')}>"

    def write(
        self,
        path: str | PathLike[str],
        *,
        format: str | None = None,
        count: int = 1,
        overwrite: bool = False,
        resume: bool = False,
        cluster: Any = None,
        extras: Extras | None = None,
    ) -> Record:
        """Write the sample, or `count` of them to `path/1`, `path/2` ..., and return its record.

        `path` may be an fsspec URL. A folder of tables is written as chunks finish, and `resume` carries
        on with an unfinished one. A database is loaded in the same way, but starts again. Anything else is
        made in memory first. `cluster` is "local", a Dask scheduler's address or a `distributed.Client`.
        The bytes never depend on these. `extras` are further text files, by name.
        """
        require_count(count)
        chosen, extras = choose_format(path, format), extras or {}
        with thread_limit(self._threads):
            if chosen in DATABASES and not isinstance(self._plan, TypedPlan):
                chosen = plain_format(path, format, events=has_events(self._plan))
            if chosen in ENCODINGS and (count > 1 or output_for(path, chosen).is_folder):
                with claimed(Output(output_for(path, chosen).path, is_folder=True)) as draft:
                    record = self._stream_to(draft, chosen, count, overwrite, resume, cluster, extras)
                if isinstance(self._plan, TypedPlan):
                    note_layout(self._plan, format)
                return record
            overwrite = check_whole_output(path, chosen, count, overwrite, resume, tuple(extras))
            choose_format(
                path, chosen, typed=isinstance(self._plan, TypedPlan), events=has_events(self._plan)
            )
            if chosen in DATABASES:
                return stream_to_database(self._order, self.seed, path, chosen, overwrite, cluster, extras)
            with connected(cluster) as workers:
                networks = whole_samples(self._order, ensemble_seeds(self.seed, count), workers)
                if count == 1:
                    return write(next(networks), path, format=chosen, overwrite=overwrite, extras=extras)
                return write_ensemble(networks, path, format=chosen, overwrite=overwrite, extras=extras)

    def _stream_to(
        self,
        draft: Draft,
        format: str,
        count: int,
        overwrite: bool,
        resume: bool,
        cluster: Any,
        extras: Extras,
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
        plan = self._plan
        require_suitable(format, typed=isinstance(plan, TypedPlan), events=has_events(plan))
        run, tables = Run(self._order, plan.seed.root, count, format, draft), tables_of(plan, format)
        if finished and not overwrite and run.is_finished():
            inform(f"{draft} is already finished, so there is nothing to resume.")
        else:
            is_unchecked = isinstance(plan, TypedPlan) or has_events(plan)
            needed = file_names(tables, format) if is_unchecked and count == 1 else []
            output.check(overwrite=overwrite or unfinished, extras=[*needed, *extras])
            state = run.write(earlier, cluster, extras)
            if format == "neo4j" and isinstance(plan, Plan):
                note_changed_headings([*plan.node_kinds, *plan.edge_kinds])
            folder = output.path if count == 1 else output.path / "1"
            note_written(tables, format, folder, plan.directed, state.formulas, state.multiline)
        return record_or_nothing(draft.output.path / name)

    @cached_property
    def _plan(self) -> Plan | TypedPlan:
        with thread_limit(self._threads):
            return self._order.plan(self.seed, aloud=True)

    def _chunks(self, role: str, type: str | None) -> Iterator[pl.DataFrame]:
        if isinstance(self._plan, TypedPlan):
            return self._drawn(table_of_type(self._plan, role, type))
        if type is not None:
            raise GraphalikeError(f"This sample has no types. Call {role}() without {type!r}.")
        return self._drawn(tables_of(self._plan, "csv")[role])

    def _drawn(self, table: PlannedTable) -> Iterator[pl.DataFrame]:
        """Empty chunks are left out, but an empty table keeps one, to show its columns."""
        chunks, rows = chunks_of(table), 0
        for left in reversed(range(table.chunks)):
            with thread_limit(self._threads):  # never across a yield, where the caller's code runs
                chunk = next(chunks)
            rows += chunk.height
            if chunk.height or left == rows == 0:
                yield chunk


def whole_samples(order: Order, seeds: list[int], workers: Cluster | None) -> Iterator[Any]:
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
    if (chosen := choose_format(path, format)) != "postgresql" and resume:
        output = output_for(path, chosen)
        overwrite = overwrite or Output(output.path, output.is_folder or count > 1).is_unfinished()
    check_output(path, format=format, overwrite=overwrite, extras=extras, ensemble=count > 1)
    if resume and chosen in DATABASES:
        note("A database is written whole or not at all, so --resume starts again.")
    return overwrite


def require_count(count: int) -> None:
    if not isinstance(count, Integral) or not 1 <= count <= MOST_SAMPLES:
        raise GraphalikeError(f"--count must be from 1 to {MOST_SAMPLES:,}, not {count}.")


def _collected(order: Order, seed: int) -> Network | EventStream | TypedNetwork:
    return collect(order.passing_plan(seed))
