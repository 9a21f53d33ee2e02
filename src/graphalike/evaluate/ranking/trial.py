"""One model's turn in a ranking: fit it, sample it and score the samples."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from graphalike.evaluate.comparison import Comparison
from graphalike.evaluate.disclosure import Disclosure
from graphalike.evaluate.findings import Verdict
from graphalike.evaluate.profile import Profile
from graphalike.models.model import Model
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import muted
from graphalike.runtime.jit import timing_compilation
from graphalike.runtime.threads import thread_limit

Value = TypeVar("Value")


@dataclass(frozen=True)
class Score:
    """Of one sample."""

    error: float
    lost: list[str]
    """The keys of the sections that were not kept, worst first."""
    disclosure: Disclosure
    fit_seconds: float
    sample_seconds: float


def trial(model: Model[Any], seeds: list[int], threads: int, profile: Profile) -> Iterator[Score | str]:
    """A score for each seed, until something fails; then the reason."""
    try:
        with muted(), thread_limit(threads):
            fitted, fit_seconds = _timed(partial(model.fit, profile.network, seed=seeds[0]))
            for seed in seeds:
                sample, sample_seconds = _timed(partial(fitted.sample, seed=seed))
                found = Comparison(profile, [sample])
                sections = sorted(found.sections, key=lambda each: -(each.largest_distance or 0))
                lost = [each.section.key for each in sections if each.verdict == Verdict.LOST]
                yield Score(found.error, lost, found.disclosure, fit_seconds, sample_seconds)
    except GraphalikeError as error:
        yield str(error)
    except Exception as error:  # one broken model must not end the ranking
        yield f"failed with {type(error).__name__}: {error}"


def _timed(work: Callable[[], Value]) -> tuple[Value, float]:
    """Compiling is left out: it happens once, to whichever model comes first."""
    compiling: list[float] = []
    start = time.perf_counter()
    with timing_compilation(compiling.append):
        value = work()
    return value, max(time.perf_counter() - start - sum(compiling), 0)
