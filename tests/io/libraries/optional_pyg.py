"""Needs PyTorch, so it is not part of `make test`. Run `make test-pyg`."""

import pytest
import torch
from torch_geometric.data import Data, HeteroData, TemporalData
from torch_geometric.loader import TemporalDataLoader
from torch_geometric.nn import GCN, HeteroConv, SAGEConv, TGNMemory
from torch_geometric.nn.models.tgn import IdentityMessage, LastAggregator
from torch_geometric.transforms import ToUndirected

import graphalike as ga
from tests.io.logs import payments
from tests.io.networks import content, odd_network
from tests.shared_data import shared


def test_a_gcn_learns_the_labels_of_a_sample():
    sample = ga.fit(shared("data/cora_planetoid"), "agm-tcl", seed=1).sample(seed=1)
    data = sample.to_pyg(seed=1)
    assert data.validate()
    torch.manual_seed(0)
    model = GCN(data.num_features, 32, num_layers=2, out_channels=int(data.y.max()) + 1, dropout=0.5)
    optimiser = torch.optim.Adam(model.parameters(), lr=0.01, weight_decay=5e-4)
    for _ in range(150):
        optimiser.zero_grad()
        scores = model(data.x, data.edge_index)
        torch.nn.functional.cross_entropy(scores[data.train_mask], data.y[data.train_mask]).backward()
        optimiser.step()
    right = model.eval()(data.x, data.edge_index).argmax(dim=1) == data.y
    accuracy, commonest = right[data.test_mask].float().mean(), data.y.bincount().max() / data.num_nodes
    print(f"Test accuracy {accuracy:.3f}; the commonest label has {commonest:.3f}")
    assert accuracy > commonest + 0.2


def test_data_comes_back():
    real = ga.read(shared("data/cora_planetoid"))
    assert content(ga.Network.from_pyg(real.to_pyg(), attributes="label")) == content(real)
    weighted = ga.read(shared("data/ukfaculty"))
    back = ga.Network.from_pyg(weighted.to_pyg())
    assert back.directed
    assert (back.to_scipy() != weighted.to_scipy()).nnz == 0


def test_edges_come_back_without_real_data():
    network = odd_network(1)
    data = network.to_pyg(label="active")
    assert data.validate()
    assert (data.num_nodes, data.num_edges) == (network.num_nodes, network.num_edges)
    assert abs(ga.Network.from_pyg(data).to_scipy() - network.to_scipy()).max() < 1e-6


def hetero_data():
    data = HeteroData()
    data["user"].x, data["user"].y = torch.rand(3, 2), torch.tensor([0, -1, 1])
    data["film"].num_nodes, data["tag"].num_nodes = 2, 4
    data["user", "rates", "film"].edge_index = torch.tensor([[0, 0, 2], [1, 1, 0]])
    data["user", "rates", "film"].edge_weight = torch.tensor([1.0, 2.0, 3.0])
    data["user", "has", "tag"].edge_index = torch.tensor([[0], [3]])
    data["film", "has", "tag"].edge_index = torch.tensor([[1], [2]])
    data["user", "knows", "user"].edge_index = torch.tensor([[0, 1, 2], [1, 0, 2]])
    return data


def test_hetero_data_is_read_without_its_mirrors():
    data = ToUndirected()(hetero_data())
    data["tag", "rev_has", "film"].edge_index = torch.tensor([[0], [0]])
    network = ga.read(data)
    assert {name: edges.rows() for name, edges in network.edges.items()} == {
        "rates": [(0, 1, 1.0), (0, 1, 2.0), (2, 0, 3.0)],
        "user_has_tag": [(0, 3)],
        "film_has_tag": [(1, 2)],
        "knows": [(0, 1), (2, 2)],
        "rev_has": [(0, 0)],
    }
    assert [name for name, edges in network.edge_types.items() if not edges.directed] == ["knows"]
    assert network.nodes["user"]["label"].to_list() == [0, None, 1]


def test_hetero_data_comes_back():
    network = ga.TypedNetwork.from_pyg(hetero_data())
    data = network.to_pyg()
    assert data.validate()
    assert (data["user"].y.tolist(), data["tag"].num_nodes) == ([0, -1, 1], 4)
    back = ga.TypedNetwork.from_pyg(data, attributes="label,weight")
    assert all(back.edges[name].equals(edges) for name, edges in network.edges.items())


def test_a_database_feeds_a_heterogeneous_model():
    data = ToUndirected()(ga.read(shared("data/typed/chinook.sqlite")).to_pyg(label="Customer.Country"))
    layer = HeteroConv({relation: SAGEConv((-1, -1), 4) for relation in data.edge_types})
    assert layer(data.x_dict, data.edge_index_dict)["Customer"].shape == (59, 4)
    assert int(data["Customer"].train_mask.sum()) == 35


@pytest.mark.parametrize("features", [None, []])
def test_a_temporal_graph_network_takes_the_events(features):
    log = payments()
    data = log.to_pyg(features=features)
    width = data.msg.size(1)
    memory = TGNMemory(log.num_nodes, width, 4, 4, IdentityMessage(width, 4, 4), LastAggregator())
    for batch in TemporalDataLoader(data, batch_size=8):
        memory.update_state(batch.src, batch.dst, batch.t, batch.msg)
    memory.eval()  # which takes in the waiting messages
    assert memory.last_update.max() == log.time.dt.epoch("s").max()


def test_temporal_data_comes_back():
    log = payments()
    back = ga.read(log.to_pyg(label="channel"), events=True)
    assert back.events.columns == ["source", "target", "time", "label", "msg"]
    assert back.events["source"].to_list() == log.source.tolist()
    assert back.events["target"].to_list() == log.target.tolist()
    assert back.time.equals(log.time.dt.epoch("s"))
    assert ga.read(log.to_pyg(features=[]), events=True).event_kinds == {}
    assert ga.read(log.to_pyg(), directed=True).num_edges == log.merged().num_edges
    with pytest.raises(ga.GraphalikeError, match="Set its t"):
        ga.read(TemporalData(src=torch.tensor([0]), dst=torch.tensor([1])), events=True)


def test_data_with_a_time_on_each_edge_is_a_log():
    data = Data(edge_index=torch.tensor([[0, 1], [1, 0]]), time=torch.tensor([7, 5]), num_nodes=2)
    assert ga.read(data, events=True).events.rows() == [(1, 0, 5), (0, 1, 7)]


def test_nodes_that_are_counted_from_the_edges_are_not_listed():
    arcs = torch.tensor([[0, 1], [1, 2]])
    with pytest.warns(UserWarning, match="num_nodes"):
        assert ga.read(Data(edge_index=arcs)).listed_nodes == 0
    assert ga.read(Data(edge_index=arcs, num_nodes=5)).listed_nodes is None
    assert ga.read(Data(edge_index=arcs, x=torch.ones(5, 1))).listed_nodes is None
