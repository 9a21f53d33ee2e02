from dataclasses import replace

import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike.network import EdgeType, NodeType, TypedNetwork
from tests.evaluate.typed_networks import library, renumbered, with_columns, with_nodes

REAL, OTHER = library(), library(seed=1)


def high_attacks(real, sample):
    found = ga.compare(real, sample).disclosure
    return {key: (each.subject, each.column) for key, each in found.attacks.items() if each and each.is_high}


def test_other_people_expose_nobody_although_their_serial_numbers_are_the_same():
    assert ga.compare(REAL, OTHER).disclosure.exposure == "low"


def test_real_rows_on_other_edges_are_found():
    sample = with_nodes(OTHER, "Book", attributes=REAL.node_types["Book"].attributes)
    assert high_attacks(REAL, sample) == {"singling_out": ("Book", None)}


def test_a_few_real_addresses_are_found():
    emails = pl.concat([REAL.nodes["Reader"]["email"][:5], OTHER.nodes["Reader"]["email"][5:]])
    assert high_attacks(REAL, with_columns(OTHER, "Reader", emails)) == {"identifiers": ("Reader", "email")}


@pytest.mark.parametrize("form", ["{}", "C{:05}", "customer{}@example.org"])
def test_numbered_names_mean_nothing_unless_their_gaps_come_back(form):
    def named(network, step):
        names = pl.Series("email", [form.format(10_000 + step * at) for at in range(300)])
        return with_columns(network, "Reader", names)

    assert high_attacks(named(REAL, 1), named(OTHER, 1)) == {}
    assert list(high_attacks(named(REAL, 7), named(OTHER, 7))) == ["identifiers"]


def test_real_node_ids_are_found():
    ids = REAL.nodes["Reader"]["email"].str.head(8)
    found = high_attacks(*(with_nodes(each, "Reader", ids=ids) for each in (REAL, OTHER)))
    assert found == {"identifiers": ("Reader", "id")}


def test_one_real_edge_type_under_other_numbers_is_found():
    borrowed = replace(
        renumbered(REAL).edge_types["borrowed"], attributes=OTHER.edge_types["borrowed"].attributes
    )
    sample = replace(OTHER, edge_types={**OTHER.edge_types, "borrowed": borrowed})
    assert high_attacks(REAL, sample)["neighbours"][1] == "borrowed"


def test_a_shape_that_the_degrees_force_is_a_copy_only_with_the_real_names():
    def albums(*names):
        artists = NodeType(2, attributes=pl.DataFrame({"name": names}), kinds={"name": "identifier"})
        by = EdgeType("Album", "Artist", np.arange(3), np.array([0, 0, 1]))
        return TypedNetwork({"Artist": artists, "Album": NodeType(3)}, {"by": by})

    assert ga.compare(albums("Al", "Bo"), renumbered(albums("Al", "Bo"))).disclosure.is_copy
    assert ga.compare(albums("Al", "Bo"), albums("Cy", "Di")).disclosure.exposure == "low"


@pytest.mark.parametrize("rows", [1, 16])
def test_a_tiny_table_is_exposed_only_by_its_real_values(rows):
    def with_log(network, shift):
        log = NodeType(
            rows, attributes=pl.DataFrame({"at": np.arange(rows) ** 1.5 + shift}), kinds={"at": "number"}
        )
        return replace(network, node_types={**network.node_types, "Log": log})

    assert high_attacks(with_log(REAL, 0.001), with_log(OTHER, 0.213)) == {}
    assert high_attacks(with_log(REAL, 0.001), with_log(OTHER, 0.001))["singling_out"][0] == "Log"
