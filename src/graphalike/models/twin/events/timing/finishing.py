"""Last touches to events that are listed pair by pair: back on the clock, and never twice at one time."""

import numpy as np

from graphalike.models.twin.events.timing.clock import Lap
from graphalike.models.twin.events.timing.traffic import Observed
from graphalike.models.twin.tuning import EVENTS
from graphalike.runtime.arrays import Ints
from graphalike.runtime.jit import kernel

FEWEST_IN_A_CROWD, PARTS_OF_A_WINDOW = EVENTS.crowded


def crowded_windows(real: Observed) -> int:
    """How many windows the events would fill at the typical event's rate; 0 unless that is high."""
    in_windows = np.unique(real.place // real.window, return_counts=True)[1]
    typical = np.median(np.repeat(in_windows, in_windows))
    return int(len(real.place) // typical) if typical >= FEWEST_IN_A_CROWD else 0


def on_time(place: Ints, pair: Ints, windows: int, window: int, lap: Lap) -> Ints:
    """Long bursts and cascades run past the end of a break or a shift. This stretches time to draw them back.

    Events in quick succession move together. The stretch is even in each of `windows`, to spare meetings.
    """
    ranks = (2 * np.arange(windows) + 1) * len(place) // (2 * windows)
    gap, start = np.diff(place, prepend=place[0]), lap.places[0]
    first = np.flatnonzero((np.diff(pair, prepend=-1) != 0) | (gap < 0) | (gap * PARTS_OF_A_WINDOW > window))
    sizes = np.diff(first, append=len(place))
    middle = place[first + sizes // 2]
    knots = np.concatenate([[0], np.sort(place)[ranks] - start, [lap.places[-1] - start]])
    share = np.interp(middle - start + 0.5, knots, np.concatenate([[0], ranks / len(place), [1]]))
    return lap.folded(place + np.repeat(lap.places_at(share) - middle, sizes))


def apart(place: Ints, pair: Ints, lap: Lap) -> Ints:
    """Where bursts have run into each other, equal times of a pair move a step apart, if there is room."""
    is_mixed = np.zeros(pair[-1] + 1, bool)
    is_mixed[pair[1:][(np.diff(place) <= 0) & (np.diff(pair) == 0)]] = True
    rows, place = np.flatnonzero(is_mixed[pair]), place.copy()
    rows = rows[np.lexsort((place[rows], pair[rows]))]
    _part(rows, pair, lap.places[0], lap.places[-1] - 1, place)
    return place


@kernel
def _part(rows: Ints, pair: Ints, first: int, last: int, place: Ints) -> None:
    for turn in range(1, len(rows)):
        if pair[rows[turn]] == pair[rows[turn - 1]]:
            place[rows[turn]] = max(place[rows[turn]], place[rows[turn - 1]] + 1)
    for turn in range(len(rows) - 1, -1, -1):
        is_last = turn == len(rows) - 1 or pair[rows[turn]] != pair[rows[turn + 1]]
        place[rows[turn]] = max(min(place[rows[turn]], last if is_last else place[rows[turn + 1]] - 1), first)
