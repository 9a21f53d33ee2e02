"""A second process that compiles kernels into the cache before this one needs them.

Numba compiles one function at a time in a process. The two processes claim each kernel by locking a byte
of a nameless file, so that neither compiles what the other is at work on. A claim ends with its process.
"""

import json
import os
import subprocess
import sys
import threading
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pkgutil import resolve_name
from tempfile import TemporaryFile

from graphalike.runtime.threads import thread_count, thread_limit

LONGEST_WAIT = 30.0
"""Seconds, for a kernel that the other process has claimed."""

# The helper must import what this process would, and nothing from the working folder.
_PROGRAM = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import _serve; _serve(sys.argv[1])"

_claims: int | None = None
_starts: list[Callable[[], None]] = []


@contextmanager
def compiling_ahead(rehearsal: Callable[..., object], **arguments: object) -> Iterator[None]:
    """If a kernel is missing from the cache inside the block, call `rehearsal` in a process that ends with
    the block. It is found by its name, and its arguments go as JSON."""
    global _claims

    def start() -> None:
        global _claims
        with suppress(OSError):
            claims = stack.enter_context(TemporaryFile()).fileno()  # noqa: SIM115
            order = json.dumps([claims, f"{rehearsal.__module__}:{rehearsal.__name__}", arguments])
            process = subprocess.Popen(
                [sys.executable, "-c", _PROGRAM, order, *sys.path],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[claims],
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            _claims = claims

    with ExitStack() as stack:
        if thread_count() > 1 and os.name == "posix" and sys.executable:
            _starts.append(start)
        try:
            yield
        finally:
            _starts.clear()
            _claims = None


def missed(kernel: str) -> None:
    """This process is about to compile that kernel, and has somewhere to keep it."""
    if _starts:
        _starts.pop()()
        claim(kernel)


def claim(kernel: str) -> None:
    """Wait while the other process has that kernel. If it seems stuck, stop heeding its claims."""
    global _claims
    deadline = time.monotonic() + LONGEST_WAIT
    while not _set_lock(kernel, held=True):
        time.sleep(0.01)
        if time.monotonic() > deadline:
            _claims = None


def release(kernel: str) -> None:
    _set_lock(kernel, held=False)


def _set_lock(kernel: str, held: bool) -> bool:
    """False only if the other process holds it."""
    if (claims := _claims) is None:
        return True
    import fcntl

    action = fcntl.LOCK_EX | fcntl.LOCK_NB if held else fcntl.LOCK_UN
    try:
        fcntl.lockf(claims, action, 1, zlib.crc32(kernel.encode()))
    except OSError as error:
        return not isinstance(error, BlockingIOError | PermissionError)
    return True


def _serve(order: str) -> None:
    global _claims
    _claims, rehearsal, arguments = json.loads(order)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        with thread_limit(1):
            resolve_name(rehearsal)(**arguments)
    finally:
        os._exit(0)  # at once, for it may hold a claim


def _end_with_parent() -> None:
    os.read(0, 1)  # nothing is sent: this returns when the pipe closes, however the parent ended
    os._exit(0)
