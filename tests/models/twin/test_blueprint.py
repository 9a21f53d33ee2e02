import numpy as np
import pytest

from graphalike.models.twin.attributes.node_columns import NodeColumns
from graphalike.models.twin.fit.roles import measure_blueprint
from graphalike.models.twin.properties.survey import Detail
from graphalike.models.twin.wiring import wired
from graphalike.rewiring import Correlation, FourCycles, MixingMatrix, NeighbourCount, Partition
from graphalike.rewiring.pairs import Pairs
from graphalike.sampling import Seed
from tests.models.twin.networks import office
from tests.rewiring.graphs import assert_simple, cycles_at_nodes


def blueprint_of(network):
    columns = NodeColumns.learn(network, list(network.node_kinds))
    measured = measure_blueprint(network, columns, None, Detail(1.0), Seed(0))
    return measured.blueprint, measured.order


@pytest.mark.parametrize("directed", [False, True])
def test_a_wired_blueprint_is_simple_and_has_the_degrees_and_links(directed):
    blueprint, _ = blueprint_of(office(directed))
    pairs = wired(blueprint, 0.01, Seed(1))
    assert_simple(pairs)
    assert np.abs(pairs.stubs() - blueprint.inside - blueprint.outside).sum() <= 0.002 * len(pairs)
    crossing = Partition.of(pairs, blueprint.community).links[:, 3].sum()
    assert crossing == pytest.approx(blueprint.links[:, 3].sum(), rel=0.1)


def test_the_real_network_meets_every_target_of_its_blueprint():
    real = office(directed=True)
    blueprint, order = blueprint_of(real)
    pairs = Pairs.of(real).renumbered(np.argsort(order))
    assert {type(target) for target in blueprint.targets} == {
        NeighbourCount,
        MixingMatrix,
        Correlation,
        FourCycles,
    }
    for target in blueprint.targets:
        if isinstance(target, NeighbourCount):
            excess = target.counts(pairs) - target.goal
            assert not (np.where(excess > 0, target.weight_over, target.weight_under) * excess).any()
        elif isinstance(target, MixingMatrix):
            assert target.counts(pairs) == pytest.approx(target.shares * len(pairs), abs=1e-6)
        elif isinstance(target, FourCycles):
            assert np.array_equal(target.goal, cycles_at_nodes(pairs))
        else:
            assert target.reached(pairs) == pytest.approx(target.goal, abs=1e-10)
