"""What `wire` holds fixed, and what it refuses."""

import networkx as nx
import numpy as np
import pytest

from graphalike import GraphalikeError
from graphalike.rewiring import (
    Components,
    Constraints,
    Correlation,
    Pairs,
    Partition,
    Triangles,
    stub_counts,
    wire,
)
from graphalike.sampling import Seed
from tests.rewiring.graphs import (
    BLOCK,
    NODES,
    as_networkx,
    assert_simple,
    clustered,
    targets_of,
    triangles_of,
)

WHOLE = np.ones(BLOCK.max() + 1, bool)


def wired(real, constraints, seed=1):
    targets = [*targets_of(real), Triangles("triangles", triangles_of(real))]
    return wire(real.stubs(), constraints, targets, Seed(seed), effort=0.1)


@pytest.mark.parametrize("directed", [False, True])
def test_degrees_and_the_pairs_between_blocks(directed):
    real = clustered(directed)
    partition = Partition.of(real, BLOCK)
    pairs = wired(real, Constraints(partition))
    assert_simple(pairs)
    assert np.array_equal(pairs.stubs(), real.stubs())
    assert np.array_equal(Partition.of(pairs, BLOCK).links, partition.links)
    assert np.isin(pairs.keys(), real.keys()).mean() < 0.4


def test_sides():
    degree, left = np.tile([1, 2, 3, 6], 50), np.arange(200) < 100
    pairs = wire(stub_counts(outgoing=degree * left, incoming=degree * ~left), Constraints(), [], Seed(1))
    assert np.array_equal(pairs.degrees(), degree)
    assert left[pairs.source].all()
    assert not left[pairs.target].any()


@pytest.mark.parametrize("seed", range(3))
def test_sides_with_pairs_of_every_type(seed):
    side, real = np.arange(NODES) % 2 == 0, clustered(directed=True)
    real = real.where(side[real.source] != side[real.target])
    real = Pairs(
        *np.where(np.arange(len(real)) % 2, [real.source, real.target], [real.target, real.source]),
        real.one_way,
        NODES,
    )
    whole = Components(np.zeros(NODES, int), np.ones(1, bool))
    pairs = wired(real, Constraints(Partition.of(real, BLOCK), whole, side=side), seed)
    assert_simple(pairs)
    assert (side[pairs.source] != side[pairs.target]).all()
    assert np.array_equal(pairs.stubs(), real.stubs())


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("blocks", [False, True])
def test_an_order(seed, blocks):
    real = clustered(directed=True)
    whole = Components(np.zeros(NODES, int), np.ones(1, bool))
    order = np.arange(NODES) / 10
    pairs = wired(real, Constraints(Partition.of(real, BLOCK) if blocks else None, whole, order), seed)
    assert_simple(pairs)
    assert (pairs.source > pairs.target)[pairs.one_way].all()
    assert (pairs.stubs() <= real.stubs()).all()
    assert len(pairs) >= 0.995 * len(real)


@pytest.mark.parametrize("seed", range(3))
def test_a_tight_order_leaves_hardly_a_stub_out(seed):
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(24, 24))
    real, nodes = Pairs(*np.array(grid.edges).T, np.ones(1104, bool), 576), np.arange(576)
    pairs = wire(
        real.stubs(),
        Constraints(Partition.of(real, nodes // 48), order=-nodes, side=(nodes // 24 + nodes) % 2 == 0),
        [],
        Seed(seed),
        effort=0.01,
    )
    assert_simple(pairs)
    assert (pairs.source < pairs.target).all()
    assert (pairs.stubs() <= real.stubs()).all()
    assert len(pairs) >= 0.995 * len(real)


def test_components_stay_apart_and_in_one_piece():
    degree, component = np.tile([1, 1, 2, 5], 100), np.arange(400) // 200
    pairs = wire(
        stub_counts(degree),
        Constraints(components=Components(component, np.array([True, False]))),
        [],
        Seed(1),
    )
    assert np.array_equal(component[pairs.source], component[pairs.target])
    assert nx.is_connected(as_networkx(pairs).subgraph(range(200)))
    assert not nx.is_connected(as_networkx(pairs).subgraph(range(200, 400)))


@pytest.mark.parametrize(("nodes", "blocks"), [(400, 2), (400, 8), (10_000, 2)])
def test_targets_are_followed_where_blocks_have_no_pair_inside(nodes, blocks):
    left, block = np.arange(nodes) < nodes // 2, np.arange(nodes) * blocks // nodes
    degrees = stub_counts(0, 5 * left, 5 * ~left)
    partition = Partition.of(wire(degrees, Constraints(), [], Seed(0), effort=0.01), block)
    target = Correlation("alike", np.random.default_rng(0).normal(size=nodes), 0.7, 1.0)
    pairs = wire(degrees, Constraints(partition), [target], Seed(1), effort=0.1)
    assert target.reached(pairs) == pytest.approx(0.7, abs=0.01)


def test_no_nodes_give_no_pairs():
    assert len(wire(stub_counts(np.zeros(0)), Constraints(), [], Seed(1))) == 0


def test_stubs_that_no_simple_graph_has_room_for_are_left_out():
    pairs = wire(stub_counts([5, 5, 5]), Constraints(), [], Seed(1))
    assert_simple(pairs)
    assert len(pairs) == 3


@pytest.mark.parametrize(
    ("constraints", "targets", "rule"),
    [
        (Constraints(Partition.of(clustered(), BLOCK[::-1])), [], "sorted by block"),
        (Constraints(order=np.arange(3)), [], "needs a rank"),
        (Constraints(components=Components(BLOCK, np.ones(2, bool))), [], "unknown component"),
        (Constraints(Partition.of(clustered(), BLOCK * 0), Components(BLOCK, WHOLE)), [], "one component"),
        (Constraints(Partition.of(clustered(), BLOCK), Components(BLOCK, WHOLE)), [], "a link must stay"),
        (Constraints(), [Triangles("triangles", np.zeros(3, int))], "cover every node"),
        (Constraints(), [Triangles("triangles", BLOCK)] * 2, "only one"),
    ],
)
def test_parts_that_do_not_fit_together_are_refused(constraints, targets, rule):
    with pytest.raises(GraphalikeError, match=rule):
        wire(clustered().stubs(), constraints, targets, Seed(1))
