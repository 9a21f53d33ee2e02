"""A second Python process that can be stopped at any moment, which a thread inside a kernel cannot.

`multiprocessing` would either fork a process that has threads or run the user's script again.
Only these two processes write to the pipes between them; nothing is unpickled from a file.
"""

import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO, Any

import cloudpickle

Task = Callable[[Any], Iterable[Any]]

FINISHED = "finished"
GONE = "gone"


class WorkerDied(Exception):
    """The process ended by itself, as it does when the system runs out of memory."""


class Worker:
    """Runs one task at a time on `context`. After being stopped, it starts afresh when next needed."""

    def __init__(self, context: Any) -> None:
        self._context = context
        self._process: subprocess.Popen[bytes] | None = None
        self._replies: SimpleQueue[Any] = SimpleQueue()

    def start(self, deadline: float) -> None:
        """Wait until the process is ready, so that the next task's time is its own."""
        if self._process is not None:
            return
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,  # Ctrl-C is for the parent, which then stops this one
        )
        self._replies = SimpleQueue()
        Thread(target=_forward, args=(self._process.stdout, self._replies), daemon=True).start()
        list(self._exchange(self._context, deadline))

    def run(self, task: Task, deadline: float) -> Iterator[Any]:
        """What `task(context)` yields. At the deadline, by `time.monotonic`, raises TimeoutError."""
        self.start(deadline)
        return self._exchange(task, deadline)

    def stop(self) -> None:
        if (process := self._process) is not None and process.stdin is not None:
            self._process = None
            process.kill()
            process.wait()
            with suppress(OSError):
                process.stdin.close()

    def _exchange(self, message: Any, deadline: float) -> Iterator[Any]:
        assert self._process is not None
        with suppress(BrokenPipeError):  # the reader reports that it is gone
            _send(self._process.stdin, cloudpickle.dumps(message))
        try:
            while (reply := self._replies.get(timeout=max(deadline - time.monotonic(), 0))) != FINISHED:
                if reply == GONE:
                    self.stop()
                    raise WorkerDied
                yield pickle.loads(reply)
        except Empty:
            self.stop()
            raise TimeoutError from None


def serve() -> None:
    """The life of the second process: take the context, then tasks."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a task prints must stay out of the replies
    requests: SimpleQueue[Any] = SimpleQueue()

    def listen() -> None:
        _forward(os.fdopen(0, "rb"), requests)
        os._exit(0)  # the parent is gone, so stop even in the middle of a task

    Thread(target=listen, daemon=True).start()
    messages = map(pickle.loads, iter(requests.get, GONE))
    context = next(messages, None)
    _send(replies, FINISHED)
    for task in messages:
        for result in task(context):
            _send(replies, pickle.dumps(result))
        _send(replies, FINISHED)


def _send(pipe: IO[bytes] | None, message: bytes | str) -> None:
    assert pipe is not None
    pickle.dump(message, pipe)
    pipe.flush()


def _forward(pipe: IO[bytes], queue: SimpleQueue[Any]) -> None:
    with pipe, suppress(EOFError, pickle.UnpicklingError):
        while True:
            queue.put(pickle.load(pipe))
    queue.put(GONE)
