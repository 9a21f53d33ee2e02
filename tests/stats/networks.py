import networkx as nx
import numpy as np
import polars as pl

import graphalike as ga


def random_network(seed, directed=True, nodes=60, edges=200):
    graph, random = nx.gnm_random_graph(nodes, edges, seed, directed), np.random.default_rng(seed)
    table = pl.DataFrame({"time": random.permutation(nodes), "kind": random.choice(["a", "b", "c"], nodes)})
    return graph, ga.Network(*np.array(graph.edges).T, nodes, directed=directed, node_attributes=table)


GRAPHS = {
    "clustered": lambda: nx.powerlaw_cluster_graph(400, 3, 0.5, seed=1),
    "scattered": lambda: nx.gnm_random_graph(200, 150, seed=2),
    "directed": lambda: nx.gnp_random_graph(70, 0.15, seed=3, directed=True),
    "path": lambda: nx.path_graph(150),
    "star": lambda: nx.star_graph(30),
    "clique": lambda: nx.complete_graph(12),
    "one edge": lambda: nx.path_graph(2),
}
