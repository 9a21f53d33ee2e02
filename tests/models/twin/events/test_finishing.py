import numpy as np

from graphalike.models.twin.events.timing.clock import Lap
from graphalike.models.twin.events.timing.finishing import apart, on_time


def test_a_pair_never_has_two_events_at_one_time():
    random, lap = np.random.default_rng(0), Lap(np.array([100, 160]), np.array([0.0, 1.0]))
    pair, place = np.sort(random.integers(40, size=800)), random.integers(100, 160, 800)
    moved = apart(place, pair, lap)
    assert len(set(zip(pair, moved, strict=True))) == 800
    assert 100 <= moved.min() <= moved.max() < 160
    assert np.abs(moved - place).mean() < 0.5
    assert apart(moved, pair, lap).tolist() == moved.tolist()


def test_events_are_drawn_out_of_dead_time_and_keep_their_short_gaps():
    lap = Lap(np.array([0, 1000, 9000, 10_000]), np.array([0, 0.5, 0.5, 1]))
    start = np.random.default_rng(0).integers(10, 9990, 500)
    place = on_time((start[:, None] + [0, 1, 3]).ravel(), np.repeat(np.arange(500), 3), 10, 600, lap)
    assert not ((place > 1003) & (place < 8997)).any()
    assert abs(np.mean(place < 5000) - 0.5) < 0.03
    assert (np.diff(place.reshape(-1, 3)) == [1, 2]).mean() > 0.99
