"""The process that compiles ahead: when it starts, what it shares with its parent, and how it ends."""

import os
import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="there is no helper on Windows")

JOB = """
import os, time
from pathlib import Path
from graphalike.runtime import helper
from graphalike.runtime.jit import kernel

@kernel
def early(x):
    return x + 1

@kernel
def late(x):
    return x + 2

def wait_for(name):
    while not Path(name).exists():
        time.sleep(0.01)

def compile_late():
    print("noise", flush=True)
    helper.claim("job.late")
    Path("claimed").touch()
    late(0)

def compile_early():
    early(0)
    Path("hit" if early.stats.cache_hits else "missed").touch()
    Path("done").touch()

def fail():
    helper.claim("job.late")
    Path("claimed").touch()
    raise RuntimeError("noise")

def hang():
    helper.claim("job.late")
    alive = os.open("alive", os.O_WRONLY | os.O_NONBLOCK)
    Path("claimed").touch()
    time.sleep(600)
"""
SCRIPT = """
import sys
from job import *
from graphalike.runtime.threads import thread_limit
started = []
sys.addaudithook(lambda event, what: event == "subprocess.Popen" and "-c" in what[1] and started.append(what))
with thread_limit({threads}), helper.compiling_ahead({rehearsal}):
    early(0)
    {body}
"""


@pytest.fixture
def alive(tmp_path):
    """The reading end of a pipe that a hanging helper holds open."""
    os.mkfifo(tmp_path / "alive")
    with os.fdopen(os.open(tmp_path / "alive", os.O_RDONLY | os.O_NONBLOCK), "rb", buffering=0) as pipe:
        os.set_blocking(pipe.fileno(), True)
        yield pipe


@pytest.fixture
def run(tmp_path):
    (tmp_path / "job.py").write_text(JOB)

    def run(rehearsal, body, threads=2, before="", **environment):
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
        script = before + SCRIPT.format(threads=threads, rehearsal=rehearsal, body=body)
        options = {"cwd": tmp_path, "env": inherited | environment, "text": True, "timeout": 300}
        return subprocess.run([sys.executable, "-c", script], capture_output=True, **options)

    return run


def test_a_claimed_kernel_is_waited_for_and_only_a_cold_cache_starts_a_helper(run):
    body = "wait_for('claimed'); print(late(0), len(late.stats.cache_hits), len(started))"
    runs = [run("compile_late", body) for _ in range(2)]
    assert [(each.stdout, each.stderr) for each in runs] == [("2 1 1\n", ""), ("2 1 0\n", "")]


def test_the_helper_leaves_alone_what_its_parent_compiles(run, tmp_path):
    run("compile_early", "wait_for('done')")
    assert (tmp_path / "hit").exists()


def test_one_thread_means_no_helper(run):
    assert run("compile_late", "print(len(started))", threads=1).stdout == "0\n"


def test_nowhere_to_write_means_no_helper(run, tmp_path):
    blocked = tmp_path / "__pycache__"
    blocked.touch()
    done = run("compile_late", "print(len(started))", HOME=str(blocked), XDG_CACHE_HOME=str(blocked))
    assert done.stdout == "0\n"


def test_a_helper_that_cannot_start_is_harmless(run):
    done = run("compile_late", "print(late(0))", before="import sys; sys.executable += '-gone'")
    assert (done.stdout, done.stderr) == ("2\n", "")


def test_a_helper_that_fails_is_harmless(run):
    done = run("fail", "helper.LONGEST_WAIT = 600; wait_for('claimed'); print(late(0))")
    assert (done.returncode, done.stdout, done.stderr) == (0, "2\n", "")


def test_a_helper_that_hangs_is_given_up_and_ended(run, alive):
    assert run("hang", "helper.LONGEST_WAIT = 0; wait_for('claimed'); print(late(0))").stdout == "2\n"
    assert alive.read() == b""


@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_the_helper_ends_with_its_parent(run, alive, ending):
    before = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    done = run("hang", f"wait_for('claimed'); os.kill(os.getpid(), signal.{ending}); late(0)", before=before)
    assert done.returncode == -getattr(signal, ending)
    assert alive.read() == b""
