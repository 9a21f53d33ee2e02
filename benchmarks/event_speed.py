"""Time and memory of `twin` on logs of events."""

from pathlib import Path
from tempfile import TemporaryDirectory

import graphalike as ga
from benchmarks.harness import Table, shared, timed
from graphalike.runtime.feedback import muted

TITLE = "Logs of events: speed"
METHOD = """
With compiled kernels. "Fit and sample" includes the reading. The other rows start from a stream whose graph
is wired and has its counts. "Draw" takes all its events, and is the best of three. "Write" is one run to an
event folder of Parquet files, with the nodes and the pairs. With a large `scale` most events are copies,
while with a large `span` each is drawn afresh. The peak is the whole process's, the fit included.
"""
WORK = (
    ("Draw", "college_msg", {"scale": 4}),
    ("Draw", "college_msg", {"scale": 400}),
    ("Draw", "college_msg", {"span": 100}),
    ("Draw", "dgd_payments", {"scale": 400}),
    ("Draw", "dgd_payments", {"span": 100}),
    ("Write", "college_msg", {"scale": 1700}),
    ("Write", "college_msg", {"span": 1700}),
)


def run() -> Table:
    rows = [_row("Fit and sample `college_msg`", timed(_fit_and_sample, shared("data/events/college_msg")))]
    for verb, name, size in WORK:
        prepare, repeats = (_draw, 3) if verb == "Draw" else (_write, 1)
        setting = "".join(f"`{key}={value}`" for key, value in size.items())
        rows.append(
            _row(
                f"{verb} `{name}`, {setting}",
                timed(prepare, shared(f"data/events/{name}"), size, repeats=repeats),
            )
        )
    return rows


def _row(work, timing):
    return {
        "Work": work,
        "Events": f"{timing.result:,}",
        "Time": f"{timing.seconds:.3g} s",
        "Million a second": f"{timing.result / timing.seconds / 1e6:.2g}",
        "Peak": f"{timing.peak_gb:.2f} GB",
    }


def _fit_and_sample(folder):
    def work():
        with muted():
            return ga.fit(ga.read(folder, events=True)).sample(seed=1).num_events

    work()
    return work


def _wired(model, size):
    with muted():
        stream = model.stream(seed=1, **size)
        assert stream.num_nodes
    return stream


def _fitted(folder):
    with muted():
        model = ga.fit(ga.read(folder, events=True))
        model.sample(scale=5, seed=0)
    return model


def _draw(folder, size):
    model = _fitted(folder)
    streams = [_wired(model, size) for _ in range(3)]  # a stream remembers its last lap
    return lambda: sum(chunk.height for chunk in streams.pop().events())


def _write(folder, size):
    stream = _wired(_fitted(folder), size)

    def write():
        with TemporaryDirectory() as scratch, muted():
            return stream.write(Path(scratch) / "sample", format="parquet")["events"]

    return write
