"""Write samples as their parts finish, so that memory does not grow with them and a run can resume."""

import time
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import islice, tee
from typing import Any, cast

from graphalike.io.record import ENSEMBLE_RECORD, FOLDER_FORMAT, RECORD, record_bytes, record_or_nothing
from graphalike.io.storage.failures import StorageError, writing_to
from graphalike.io.writing.draft import Draft
from graphalike.io.writing.networks import Extras
from graphalike.io.writing.tables import ENCODINGS
from graphalike.run.checkpoint import Checkpoint
from graphalike.run.cluster import Cluster, connected, versions
from graphalike.run.estimate import require_room
from graphalike.run.order import Order
from graphalike.run.parts import (
    ROWS_PER_PART,
    Drawn,
    Job,
    Task,
    carry_out,
    is_drawn_whole,
    most_rows,
    parts_of,
)
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import inform, note, progress
from graphalike.runtime.threads import map_in_order
from graphalike.sampling.seeds import ensemble_seeds

SECONDS_BETWEEN_CHECKPOINTS = 1.0
HOW_TO_RESUME = "run the same command with --resume"


@dataclass(frozen=True)
class Run:
    order: Order
    seed: int
    count: int
    format: str
    draft: Draft

    @property
    def record_name(self) -> str:
        return RECORD if self.count == 1 else ENSEMBLE_RECORD

    def is_finished(self) -> bool:
        """Whether the output holds the whole of a run that was asked for in the same way."""
        output, plan = self.draft.output, self.order.plan(self.seed)
        record = record_or_nothing(output.path / self.record_name)
        if not record or output.is_unfinished() or record.get("count", 1) != self.count:
            return False
        first = record if self.count == 1 else record_or_nothing(output.path / f"1/{RECORD}")
        wanted = {"format": self.format, "nodes": plan.num_nodes, **plan.provenance}
        return record_bytes(wanted) == record_bytes({key: first.get(key) for key in wanted})

    def write(self, earlier: Checkpoint | None, cluster: Any, extras: Extras) -> Checkpoint:
        """Carry on from an `earlier` checkpoint, or start afresh."""
        draft, was_unfinished = self.draft, self.draft.output.is_unfinished()
        state = self._starting_point(earlier)
        plan, written = self.order.plan(self.seed), sum(state.sizes.values())
        require_room(plan, self.format, self.count, draft.free_bytes(), written)
        with connected(cluster) as workers:
            saver = _Saver(draft, state)
            try:
                with writing_to(draft, then=HOW_TO_RESUME):
                    draft.begin(afresh=state is not earlier)
                    saver.save()
                    self._write_parts(state, saver, workers)
                    for name, text in extras.items():
                        draft.put(name, text.encode())
                    ensemble = {"format": self.format, "count": self.count}
                    saver.save()
                    saver.is_steady = False  # the stage is about to go
                    draft.publish(state.record() if self.count == 1 else ensemble, self.record_name)
            except BaseException as error:
                self._stop(saver, error, keep=was_unfinished or state.tasks_done > 0)
                raise
        return state

    def _starting_point(self, earlier: Checkpoint | None) -> Checkpoint:
        run = {
            "seed": self.seed,
            "count": self.count,
            "format": self.format,
            "size": self.order.plan(self.seed).num_nodes,
            "model or setting": self.order.fingerprint(),
            **{f"{name} version": number for name, number in versions().items() if name != "Python"},
        }
        if earlier is not None:
            earlier.require_same(run, self.draft)
            if self.draft.holds(earlier.sizes):
                inform(f"Resuming after {sum(earlier.sizes.values()) / 1e6:,.0f} MB.")
                return earlier
            note(f"Some files of the unfinished run in {self.draft} are gone, so it starts again.")
        return Checkpoint(run)

    def _write_parts(self, state: Checkpoint, saver: "_Saver", workers: Cluster | None) -> None:
        tasks, again = tee(islice(self._tasks(), state.tasks_done, None))
        with (
            progress("Writing", self.count) as advance,
            closing(cast(Any, self._results(tasks, workers))) as results,
        ):
            advance(state.share_done)
            for parts, task in zip(results, again, strict=True):
                saver.is_steady = False
                for drawn in parts:
                    if drawn.text is not None:
                        self.draft.put_at(drawn.file, state.sizes.get(drawn.file, 0), drawn.text)
                    state.add(drawn)
                if task.is_last and task.folder:
                    self._close_member(state, task.folder)
                state.tasks_done, state.share_done = state.tasks_done + 1, state.share_done + task.share
                saver.is_steady = True
                saver.save_now_and_then()
                advance(task.share)

    def _tasks(self) -> Iterator[Task]:
        whole = is_drawn_whole(self.order.plan(self.seed))
        for number, seed in enumerate(ensemble_seeds(self.seed, self.count), start=1):
            parts = [None] if whole else parts_of(self.order.plan(seed), self.format)
            folder = f"{number}/" if self.count > 1 else ""
            for turn, part in enumerate(parts, start=1):
                yield Task(seed, folder, part, is_last=turn == len(parts), share=1 / len(parts))

    def _results(self, tasks: Iterator[Task], workers: Cluster | None) -> Iterator[list[Drawn]]:
        job, plan = Job(self.order, self.format, self.draft.put), self.order.plan(self.seed)
        if workers is not None:
            if ENCODINGS[self.format] == "parquet" and (blind := workers.failing(self.draft.is_visible)):
                raise GraphalikeError(
                    f"The worker {blind[0]} cannot write to {self.draft}. "
                    "Choose a folder that every worker has under the same path, or a URL."
                )
            yield from workers.map_in_order(carry_out, job, tasks)
        elif is_drawn_whole(plan) and (self.count == 1 or most_rows(plan) > ROWS_PER_PART):
            # One in memory at a time, with all the threads.
            yield from (carry_out(job, task) for task in tasks)
        else:
            yield from map_in_order(lambda task: carry_out(job, task), tasks)

    def _close_member(self, state: Checkpoint, folder: str) -> None:
        files = sorted(name.removeprefix(folder) for name in state.files)
        content = record_bytes({"folder_format": FOLDER_FORMAT, **state.record(), "files": files})
        self.draft.put(folder + RECORD, content)
        state.sizes[folder + RECORD] = len(content)
        state.next_sample()

    def _stop(self, saver: "_Saver", error: BaseException, keep: bool) -> None:
        """Leave what can be resumed, and nothing else."""
        self.draft.is_disposable = not keep
        if keep:
            with suppress(OSError, GraphalikeError):
                saver.save()
            if not isinstance(error, StorageError) and not self.draft.is_overtaken:
                note(f"{self.draft} is unfinished. To carry on, {HOW_TO_RESUME}.")


class _Saver:
    """Saves the checkpoint, but never in the middle of taking in a task."""

    def __init__(self, draft: Draft, state: Checkpoint) -> None:
        self.draft, self.state, self.is_steady, self.due = draft, state, True, 0.0

    def save(self) -> None:
        if self.is_steady:
            start = time.monotonic()
            self.draft.save_checkpoint(self.state.to_bytes())
            self.due = start + max(SECONDS_BETWEEN_CHECKPOINTS, 50 * (time.monotonic() - start))

    def save_now_and_then(self) -> None:
        if self.state.tasks_done == 1 or time.monotonic() >= self.due:
            self.save()
