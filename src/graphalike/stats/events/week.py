"""Activity over the hours of the week."""

import numpy as np

from graphalike.network import EventStream
from graphalike.network.times import DAY, HOUR, WEEK, wall_seconds
from graphalike.runtime.arrays import Ints

FIRST_MONDAY = 4 * DAY  # 5 January 1970


def weekly_activity(log: EventStream) -> Ints:
    """The events in each hour of the week, on the clocks of the log's zone: 7 rows from Monday, 24 columns.

    Plain numbers count as Unix times.
    """
    hours = (wall_seconds(log.time) - FIRST_MONDAY) // HOUR % (WEEK // HOUR)
    return np.bincount(hours.astype(np.int64), minlength=WEEK // HOUR).reshape(7, 24)
