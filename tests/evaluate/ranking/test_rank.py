import os
import time
from dataclasses import dataclass

import pytest

import graphalike as ga
from graphalike.models import ER, About
from tests.command_line import run
from tests.evaluate.networks import office


def er_that(name, misbehave=lambda: None, need=None):
    """Defined inside a function, like a model in a notebook that no other process can import."""

    @dataclass(eq=False)
    class Odd(ER):
        about = About(name=name, summary="")

        def learn(self, network, seed):
            print("noise on standard output")
            misbehave()
            return super().learn(network, seed)

        def unmet_need(self, network):
            return need

    return Odd()


def test_models_that_fail_are_listed_last_with_the_reason():
    models = [
        er_that("broken", lambda: 1 / 0),
        er_that("dying", lambda: os._exit(1)),
        er_that("choosy", need="a miracle"),
        "er",
        "sbm",
    ]
    ranking = ga.rank(office(), models, samples=2, seed=1)
    entries = ranking.to_dict()
    assert [(entry["model"], entry["reason"]) for entry in entries] == [
        ("sbm", None),
        ("er", None),
        ("broken", "failed with ZeroDivisionError: division by zero"),
        ("dying", "its process died, perhaps for lack of memory"),
        ("choosy", "needs a miracle"),
    ]
    assert (ranking.winner, len(entries[0]["sample_errors"]), entries[-1]["error"]) == ("sbm", 2, None)
    again = ga.compare(office(), ga.fit(office(), "er", seed=1).sample(seed=1))
    assert entries[1]["sample_errors"][0] == pytest.approx(again.error)
    assert "needs a miracle" in ranking.html()


def test_the_budget_stops_a_model_that_would_never_end():
    ranking = ga.rank(office(size=40), [er_that("endless", lambda: time.sleep(3600))], budget=4, seed=1)
    assert "ran out of time" in str(ranking)
    with pytest.raises(ga.GraphalikeError, match="No model gave a sample"):
        assert ranking.winner


def test_the_command(tmp_path):
    office(size=200).write(tmp_path / "real")
    found = run("rank", tmp_path / "real", "--models", "er, sbm", "--samples", 1, "--json").json
    assert [entry["model"] for entry in found] == ["sbm", "er"]
    assert found[0]["error"] < found[1]["error"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"models": "er,smb"}, "Unknown model 'smb'"),
        ({"models": ""}, "at least one model"),
        ({"budget": 0}, "above 0"),
        ({"samples": 0}, "at least 1 sample"),
    ],
)
def test_mistakes(arguments, message):
    with pytest.raises(ga.GraphalikeError, match=message):
        ga.rank(office(), **arguments)
