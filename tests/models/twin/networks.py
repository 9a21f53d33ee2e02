from dataclasses import replace
from functools import cache

import numpy as np
import polars as pl

import graphalike as ga
from examples.company import company
from graphalike import stats
from graphalike.network import Memberships


@cache
def office(directed=False, people=600):
    """The example company, with clubs of neighbours. Directed, a third of the pairs are mutual."""
    real, random = company(people, seed=3), np.random.default_rng(3)
    founders = random.choice(people, 40, replace=False)
    joined = np.isin(real.source, founders) & (random.random(real.num_edges) < 0.8)
    node, founder = np.unique(
        [np.append(real.target[joined], founders), np.append(real.source[joined], founders)], axis=1
    )
    clubs = Memberships(
        node, np.unique(founder, return_inverse=True)[1], pl.Series([f"club {k}" for k in range(40)])
    )
    if not directed:
        return replace(real, groups=clubs)
    back = np.flatnonzero(random.random(real.num_edges) < 1 / 3)
    weight = real.edge_attributes["weight"].to_numpy()
    return replace(
        real,
        source=np.append(real.source, real.target[back]),
        target=np.append(real.target, real.source[back]),
        directed=True,
        edge_attributes=pl.DataFrame(
            {"weight": np.append(weight, weight[back] + random.integers(0, 6, len(back)))}
        ),
        groups=clubs,
    )


QUICK = 0.3


@cache
def fitted(directed=False):
    return ga.fit(office(directed), effort=QUICK)


@cache
def sampled(directed=False):
    return fitted(directed).sample(seed=1)


def ks(measure, real, sample):
    return stats.ks_distance(np.round(measure(real), 9), np.round(measure(sample), 9))


def giant(network):
    return np.mean(stats.components(network) == 0)
