"""A model file of a made-up log keeps opening. Never rewrite it."""

from pathlib import Path

import numpy as np

import graphalike as ga

STORED = Path(__file__).parent / "messages.model"


def test_it_samples_the_log_that_it_was_fitted_to():
    model = ga.load(STORED)
    sample, events = model.sample(seed=1, span=2), model.summary()["learned"]["events"]
    assert sample.events.columns == ["source", "target", "time", "words"]
    assert abs(sample.num_events / events - 2) < 0.05
    assert 75 < (sample.time.max() - sample.time.min()).days < 84
    week = ga.stats.weekly_activity(sample)
    assert week[:5, 7:20].sum() > 0.9 * week.sum()
    motifs = ga.stats.temporal_motifs(sample)
    assert np.argmax(list(motifs.values())) == list(motifs).index("reply")
