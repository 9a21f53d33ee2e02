"""`twin` on real networks, scored by a program that shares no code with it."""

import numpy as np

import graphalike as ga
from benchmarks.harness import Table, refereed, shared
from graphalike.runtime.feedback import muted
from graphalike.runtime.threads import map_in_order

TITLE = "twin: fidelity"
METHOD = """
Default settings, seed 1; networks of under 5,000 edges with weights are the mean of seeds 1 to 3. The
error is the mean of 10 to 18 distances between 0 and 1, from an independent scorer built on igraph
that is kept with the real networks. The peers' errors were recorded with those networks, not in this
run: the best of igraph's Chung-Lu, NetworKit's ReCoN and graph-tool's degree-corrected block model.
"Matched" is the share of nodes singled out by their neighbours' degrees that reappear. "Reproduced" is
the share of real edges in the fit's trial wiring, beside that of a random rewiring that keeps degrees
and communities. For the larger networks it is
[estimated from a part](models/twin.md#a-look-alike-is-not-anonymisation).
"""
BEST_PEER = {
    "citeseer": 0.144,
    "cora_ai": 0.198,
    "cora_ml_train": 0.150,
    "cora_planetoid": 0.175,
    "facebook_pages": 0.127,
    "fb100_caltech36": 0.102,
    "polblogs": 0.038,
    "pubmed": 0.172,
}
SMALL_AND_WEIGHTED = ("celegans", "enron", "ukfaculty")
OTHERS = (
    "email_eu_core",
    "bitcoin_otc",
    "ego_facebook",
    "lastfm_hetrec",
    "youtube_soar",
    "acl_aan",
    "scotus",
)
ALSO_SHOWN = ("weight", "strength", "group_size", "groups_per_node", "edges_in_group", "edge_age")


def run() -> Table:
    names = [*BEST_PEER, *SMALL_AND_WEIGHTED, *OTHERS]
    scores = dict(zip(names, map_in_order(_mean_scores, names), strict=True))
    rows = [_row(name, found) for name, found in scores.items()]
    ours, peers = np.mean([scores[name]["error"] for name in BEST_PEER]), np.mean(list(BEST_PEER.values()))
    rows.insert(
        len(BEST_PEER),
        {"Network": "**Mean of these**", "Error": f"**{ours:.3f}**", "Best peer": f"{peers:.3f}"},
    )
    return rows


def _row(name, found):
    return {
        "Network": f"`{name}`",
        "Error": f"{found['error']:.3f}",
        "Best peer": f"{BEST_PEER[name]:.3f}" if name in BEST_PEER else "",
        "Matched": f"{found['copied']:.3f}",
        "Reproduced": f"{found['edges_reproduced']:.2f}",
        "By chance": f"{found['edges_reproduced_by_chance']:.2f}",
        "Also": ", ".join(f"{key.replace('_', ' ')} {found[key]:.3f}" for key in ALSO_SHOWN if key in found),
    }


def _mean_scores(name):
    each = [
        _scores(shared(f"data/{name}"), seed) for seed in ((1, 2, 3) if name in SMALL_AND_WEIGHTED else (1,))
    ]
    return {key: np.mean([scores[key] for scores in each]) for key in each[0]}


def _scores(folder, seed):
    with muted():
        sample = ga.fit(folder, seed=seed).sample(seed=seed)
    return refereed(folder, sample, "referee") | {
        key: value for key, value in sample.provenance.items() if key.startswith("edges_reproduced")
    }
