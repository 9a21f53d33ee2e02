"""Model files written in each format version keep opening. They were fitted to generated data.

Never rewrite these files. For a new model or format, add its file: python -m tests.models.test_stored_models
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike.models.storage.model_file import FORMAT_VERSION
from tests.models.staff import KINDS, breaches, staff_table
from tests.models.twin.networks import office

HERE = Path(__file__).parent
CURRENT = HERE / f"model_format_{FORMAT_VERSION}"
BUILT_IN = ga.models.names()  # before any test registers one of its own
PEOPLE = 120
COLUMNS = {"id", "team", "role", "age", "time"}
SETTINGS = {"private": {"epsilon": 10, "bounds": {"age": [18, 70], "time": [2000, 2012]}}}


def stored_network():
    base = office(directed=True, people=PEOPLE)
    table = base.node_attributes.with_columns(*staff_table(PEOPLE), time=2000 + pl.int_range(PEOPLE) // 10)
    return replace(base, node_attributes=table, node_kinds=KINDS)


@pytest.mark.parametrize(
    "file", sorted(HERE.glob("model_format_*/*.model")), ids=lambda f: f"{f.parent.name}/{f.stem}"
)
def test_a_stored_model_opens_and_samples(file):
    model = ga.load(file)
    summary, sample = model.summary(), model.sample(seed=1)
    assert (summary["model"], summary["nodes"]) == (file.stem, PEOPLE)
    assert set(sample.nodes.columns) >= COLUMNS
    if not model.spends_privacy:
        assert sample.edges["weight"].dtype.is_integer()
        assert file.parent.name == "model_format_1" or not breaches(sample.nodes)
    typical = np.median([model.sample(seed=seed).num_edges for seed in range(5)])  # one fire can run wild
    assert abs(np.log(typical / summary["edges"])) < np.log(2.5)


def test_every_model_has_a_stored_file():
    assert [name for name in BUILT_IN if not (CURRENT / f"{name}.model").exists()] == []


if __name__ == "__main__":
    CURRENT.mkdir(exist_ok=True)
    for name in BUILT_IN:
        if not (CURRENT / f"{name}.model").exists():
            ga.fit(stored_network(), name, **SETTINGS.get(name, {})).save(CURRENT / f"{name}.model")
