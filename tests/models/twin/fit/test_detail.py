"""Which level of detail a fit settles on, given what each level's trial brings back."""

import pytest

from graphalike.models.twin.fit.copying import Copying
from graphalike.models.twin.fit.detail import Trial, best_trial


@pytest.mark.parametrize(
    ("reproduced", "matched", "edges_per_node", "chosen", "tried"),
    [
        ([0.07, 0.10, 0.15, 0.16], [0, 0, 0, 0], 3, 2, [2]),
        ([0.07, 0.10, 0.15, 0.16], [0, 0, 0, 0], 40, 3, [3]),
        ([0.02, 0.03, 0.05, 0.10], [0, 0, 0, 0], 3, 3, [2, 3]),
        ([0.10, 0.15, 0.25, 0.30], [0, 0, 0, 0], 3, 1, [2, 1]),
        ([0.07, 0.10, 0.15, 0.16], [0.01, 0.05, 0.08, 0.1], 3, 0, [2, 1, 0]),
        ([0.43, 0.44, 0.45, 0.50], [0, 0, 0, 0], 3, 2, [2, 1, 0]),
        ([0.30, 0.40, 0.45, 0.50], [0, 0, 0, 0], 3, 0, [2, 1, 0]),
    ],
    ids=["usual", "dense", "room", "edges", "nodes", "blurring is no use", "blurring helps"],
)
def test_the_most_detail_that_copies_little(reproduced, matched, edges_per_node, chosen, tried):
    wired = []

    def trial_at(detail):
        wired.append(detail)
        return Trial(detail, None, None, Copying(reproduced[detail], 0.05, matched[detail], 0.01))

    assert best_trial(trial_at, edges_per_node, 0.05).detail == chosen
    assert wired == tried
