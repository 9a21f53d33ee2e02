"""Run tasks on Dask. Its scheduler places them and repeats those of a lost worker; we keep their order."""

import logging
import re
import sys
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from threading import get_ident
from typing import Any, TypeVar

import numpy as np
import polars as pl

from graphalike import version
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import inform, logger, note
from graphalike.runtime.threads import thread_count, thread_limit

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Result = TypeVar("Result")

LOOPBACK = "127.0.0.1"
SECONDS_TO_CONNECT = 5
SECONDS_FOR_A_FIRST_WORKER = 10
SECONDS_WITHOUT_WORKERS = 60
TASKS_PER_SLOT = 3


class Cluster:
    """A connected client whose workers run the same versions as this process."""

    def __init__(self, client: Any) -> None:
        self.client, self._noted = client, set[str]()
        self._sent: tuple[object, Any] | None = None
        self._wait_for_a_worker(SECONDS_FOR_A_FIRST_WORKER)
        for worker, found in client.run(versions, on_error="return").items():
            _require_same(versions(), found, f"The worker {worker}")

    @property
    def slots(self) -> int:
        """How many tasks can run at once."""
        return max(1, sum(self.client.nthreads().values()))

    def failing(self, check: Callable[[], bool]) -> list[str]:
        """The workers on which the check does not pass."""
        return [worker for worker, passed in self.client.run(check).items() if not passed]

    def map_in_order(
        self, work: Callable[[Shared, Item], Result], shared: Shared, items: Iterable[Item]
    ) -> Iterator[Result]:
        """`work(shared, item)` for each item. `shared` is sent once, and few results wait at a time."""
        # A task, unlike scattered data, can be run again when the only worker that held it is lost.
        if self._sent is None or self._sent[0] is not shared:
            self._sent = shared, self.client.submit(_held, _Parcel(shared), pure=False)
        held = self._sent[1]
        waiting: deque[Any] = deque()
        ahead, ours = TASKS_PER_SLOT * self.slots, versions()
        try:
            for turn, item in enumerate(items):
                task = _Parcel((work, item, ours))
                waiting.append(self.client.submit(_on_worker, held, task, pure=False, priority=-turn))
                if len(waiting) > ahead:
                    yield self._result(waiting.popleft())
                    ahead = TASKS_PER_SLOT * self.slots  # workers may have joined
            while waiting:
                yield self._result(waiting.popleft())
        finally:
            if waiting and self.client.status == "running":
                with suppress(OSError):
                    self.client.cancel(list(waiting))

    def deal(
        self, work: Callable[[Shared, list[Item]], list[Result]], shared: Shared, items: list[Item]
    ) -> list[Result]:
        """For work that takes many items at once: each slot gets one hand. Results keep the items' order."""
        hands = min(self.slots, len(items))
        # Each hand has its own copy of `shared`, or the scheduler would favour the worker that holds it.
        tasks = [_Parcel((work, items[first::hands], versions())) for first in range(hands)]
        futures = [self.client.submit(_on_worker, _Parcel(shared), task, pure=False) for task in tasks]
        done = [self._result(future) for future in futures]
        return [done[turn % hands][turn // hands] for turn in range(len(items))]

    def _result(self, future: Any) -> Any:
        while not future.done():
            try:
                future.exception(timeout=SECONDS_TO_CONNECT)
            except TimeoutError:
                self._wait_for_a_worker(SECONDS_WITHOUT_WORKERS)
        outcome, notes = future.result()
        for message in notes:
            if message not in self._noted:
                self._noted.add(message)
                note(message)
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def _wait_for_a_worker(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while not self.client.nthreads():
            if time.monotonic() > end:
                raise GraphalikeError(
                    f"The Dask cluster has had no workers for {seconds:.0f} s. "
                    "Start some with `dask worker ADDRESS`."
                )
            time.sleep(0.1)


@contextmanager
def connected(cluster: Any) -> Iterator[Cluster | None]:
    """`cluster` is None, "local", a scheduler's address, or a `distributed.Client`, which stays open."""
    if cluster is None:
        yield None
        return
    try:
        import distributed
        from distributed.comm import CommClosedError
    except ImportError:
        raise GraphalikeError("A cluster needs Dask. Install it: pip install 'graphalike[dask]'.") from None
    with ExitStack() as stack:
        client = cluster if isinstance(cluster, distributed.Client) else _client(cluster, stack)
        try:
            yield Cluster(client)
        except distributed.KilledWorker:
            raise GraphalikeError(
                "Several workers died on the same task, perhaps for lack of memory. Give them more."
            ) from None
        except (CancelledError, CommClosedError, distributed.client.ClosedClientError):
            raise GraphalikeError("Lost the Dask scheduler. Check that it is running.") from None


def versions() -> dict[str, str]:
    """What must agree for the same bytes, and for tasks to travel at all."""
    python = f"{sys.version_info.major}.{sys.version_info.minor}"
    return {
        "graphalike": version.__version__,
        "Python": python,
        "NumPy": np.__version__,
        "Polars": pl.__version__,
    }


def _client(address: Any, stack: ExitStack) -> Any:
    from distributed import Client, LocalCluster
    from distributed.versions import VersionMismatchWarning

    dask_log = logging.getLogger("distributed.client")  # it would put tracebacks before our one message
    stack.callback(dask_log.setLevel, dask_log.level)
    dask_log.setLevel(logging.CRITICAL)
    if address == "local":
        inform(f"Starting {thread_count()} Dask workers on this machine.")
        local = LocalCluster(
            n_workers=thread_count(),
            threads_per_worker=1,
            memory_limit=0,
            host=LOOPBACK,
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": f"{LOOPBACK}:0"},  # the port of its health checks
            silence_logs=logging.CRITICAL,
        )
        address = stack.enter_context(local).scheduler_address
    remedy = "Give its address, such as tcp://HOST:8786, or `local` to start one."
    if not isinstance(address, str) or not re.fullmatch(r"(\w+://)?[^/\s]+:\d+(/\S*)?", address):
        raise GraphalikeError(f"{address!r} does not name a Dask scheduler. {remedy}")
    try:
        with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):
            return stack.enter_context(Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False))
    except (OSError, ValueError, TypeError, OverflowError):
        raise GraphalikeError(f"Cannot reach a Dask scheduler at {address}. {remedy}") from None


def _require_same(ours: dict[str, str], theirs: Any, who: str) -> None:
    if not isinstance(theirs, dict):
        raise GraphalikeError(
            f"{who} cannot run graphalike {ours['graphalike']} ({theirs}). "
            "Install that version on every worker."
        )
    for name, wanted in ours.items():
        if theirs.get(name) != wanted:
            raise GraphalikeError(
                f"{who} has {name} version {theirs.get(name)}, and this machine has {wanted}. "
                "Install the same on every worker."
            )


class _Parcel:
    """Dask searches tuples, lists and dataclasses for tasks of its own. It leaves this alone."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _held(parcel: _Parcel) -> _Parcel:
    return parcel


def _on_worker(shared: _Parcel, task: _Parcel) -> tuple[Any, list[str]]:
    """The result, or a mistake that is the user's to mend; and the notes given on the way."""
    (work, item, wanted), notes = task.content, _Notes()
    logger.addHandler(notes)
    try:
        _require_same(wanted, versions(), "A worker that joined later")
        with thread_limit(1):
            return work(shared.content, item), notes.messages
    except (GraphalikeError, OSError) as error:
        return error, notes.messages
    finally:
        logger.removeHandler(notes)


class _Notes(logging.Handler):
    """Those of the thread that made it."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.thread, self.messages = get_ident(), list[str]()

    def emit(self, record: logging.LogRecord) -> None:
        if record.thread == self.thread:
            self.messages.append(record.getMessage())
