"""Run GIL-free kernels on a pool of threads, with results in the order of the work."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sized
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar, copy_context
from typing import TypeVar

from graphalike.runtime.errors import require_some

Item = TypeVar("Item")
Result = TypeVar("Result")

_limit: ContextVar[int | None] = ContextVar("thread_limit", default=None)


def thread_count() -> int:
    if (limit := _limit.get()) is not None:
        return limit
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_limit(threads: int | None) -> AbstractContextManager[None]:
    """Use `threads` threads inside the block; None leaves the count as it is."""
    if threads is not None:
        require_some(threads=threads)
    return holding(_limit, threads or _limit.get())


@contextmanager
def holding(variable: ContextVar[Item], value: Item) -> Iterator[None]:
    """Give the variable this value inside the block, and in the threads that work for it."""
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def map_in_order(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """Like `map`, on threads. Only a few results wait at a time, and nested calls run serially."""
    threads = thread_count()
    # a lone item may use the threads itself
    if threads == 1 or (isinstance(items, Sized) and len(items) == 1):
        yield from map(work, items)
        return

    def work_alone(item: Item) -> Result:
        with thread_limit(1):
            return work(item)

    pool = ThreadPoolExecutor(threads, thread_name_prefix="graphalike")
    waiting: deque[Future[Result]] = deque()
    try:
        for item in items:
            waiting.append(pool.submit(copy_context().run, work_alone, item))
            if len(waiting) > 2 * threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
