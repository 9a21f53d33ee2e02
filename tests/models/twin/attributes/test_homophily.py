import pytest

import graphalike as ga
from graphalike import stats
from tests.models.twin.networks import fitted, sampled


@pytest.mark.parametrize(("directed", "goal"), [(False, 0.3), (False, -0.05), (True, 0.1)])
def test_the_dial_moves_one_column_and_no_edge(directed, goal):
    plain, dialled = sampled(directed), fitted(directed).sample(seed=1, homophily={"team": goal})
    assert stats.assortativity(dialled, "team") == pytest.approx(goal, abs=0.005)
    assert dialled.edges.equals(plain.edges)
    assert dialled.nodes.drop("team").equals(plain.nodes.drop("team"))
    assert sorted(dialled.nodes["team"]) == sorted(plain.nodes["team"])


@pytest.mark.parametrize(
    ("dial", "message"),
    [
        ({"team": 0.999}, r"out of reach: this structure allows about -0\.\d\d to 0\.\d\d"),
        ({"age": 0.1}, "is a number"),
        ({"tema": 0.1}, "Did you mean 'team'"),
    ],
)
def test_a_dial_that_cannot_be_set_says_why(dial, message):
    with pytest.raises(ga.GraphalikeError, match=message):
        fitted().sample(seed=1, effort=0.05, homophily=dial)
