"""The keys of a folder of plain tables."""

import numpy as np
import polars as pl
import pytest

import graphalike as ga
from graphalike.io.databases import read_database
from graphalike.io.typed.relations import spelled
from tests.shared_data import shared


def keys_of(network):
    return {
        f"{spelled(table.name, key.columns)}={spelled(key.parent, key.references)}"
        for table in network.schema.tables
        for key in table.foreign_keys
    }


def folder(path, tables):
    for name, columns in tables.items():
        pl.DataFrame(columns).write_csv(path / f"{name}.csv")
    return path


def ids(count):
    return np.arange(1, count + 1)


def among(count, rows=60):
    return np.random.default_rng(count).integers(1, count + 1, rows)


def shop():
    return {
        "categories": {"id": ids(6), "parent_id": [None, 1, 1, 2, 2, 3]},
        "countries": {"code": ["NA", "NO", "SE"], "name": ["Namibia", "Norway", "Sweden"]},
        "employees": {"EmployeeID": ids(8), "ReportsTo": [0, 0, 0, 0, 1, 1, 2, 2]},
        "customers": {
            "id": ids(30),
            "home": ["NA", "NO"] * 15,
            "orders": among(4, 30),
            "rep_id": among(3, 30),
        },
        "products": {"sku": [f"00{n}" for n in range(9)], "category_id": among(6, 9), "rating": among(5, 9)},
        "ratings": {"id": ids(60), "stars": among(5), "status_id": among(3)},
        "orders": {"id": ids(60), "customer_id": [*among(30, 57).astype(float), None, 98, 99]},
        "order_lines": {
            "order_id": np.repeat(ids(60), 2),
            "line_no": [1, 2] * 60,
            "sku": ["001", "002", "005"] * 40,
            "quantity": among(9, 120),
        },
        "returns": {"id": ids(3), "order_id": [4, 4, 9], "line_no": [1, 2, 1]},
        "customer_profiles": {"customer_id": [3, 4, 8], "age": [20, 30, 25]},
        "favourites": {"customer_id": [1, 1, 2], "product_sku": ["001", "002", "001"]},
        "coupons": {"id": [], "customer_id": []},
    }


def test_keys_are_found_by_names_and_values_and_small_numbers_are_none(tmp_path, caplog):
    network = ga.read(folder(tmp_path, shop()))
    assert keys_of(network) == {
        "categories.parent_id=categories.id",
        "employees.ReportsTo=employees.EmployeeID",
        "customers.home=countries.code",
        "customers.rep_id=employees.EmployeeID",
        "products.category_id=categories.id",
        "orders.customer_id=customers.id",
        "order_lines.order_id=orders.id",
        "order_lines.sku=products.sku",
        "returns.order_id+line_no=order_lines.order_id+line_no",
        "customer_profiles.customer_id=customers.id",
        "favourites.customer_id=customers.id",
        "favourites.product_sku=products.sku",
        "coupons.customer_id=customers.id",
    }
    assert network.schema.table("favourites").primary_key == ["customer_id", "product_sku"]
    assert network.edge_types["favourites"].count == 3
    assert "orders.customer_id has 2 orphan keys" in caplog.text
    assert all(f"--key {key}" in caplog.text for key in keys_of(network))
    assert ga.read(tmp_path, keys=sorted(keys_of(network))).edge_types.keys() == network.edge_types.keys()


def test_keys_within_a_tenant_and_a_copied_name():
    tables = {
        "tenants": {"id": [1, 2], "name": ["North", "South"]},
        "projects": {"tenant_id": [1, 1, 2], "id": [1, 2, 1], "tenant_name": ["North", "North", "South"]},
        "tasks": {"tenant_id": [1, 1, 2], "id": [1, 2, 1], "project_id": [2, 2, 1]},
    }
    assert keys_of(ga.read({name: pl.DataFrame(columns) for name, columns in tables.items()})) == {
        "projects.tenant_id=tenants.id",
        "tasks.tenant_id+project_id=projects.tenant_id+id",
    }


def test_key_overrules_the_guesses(tmp_path):
    keys = ["ratings.stars=categories.id", "categories.parent_id=none", "ratings.id+stars=primary"]
    network = ga.read(folder(tmp_path, shop()), tables="Ratings,categories", keys=keys)
    assert keys_of(network) == {"ratings.stars=categories.id"}
    assert network.schema.table("ratings").primary_key == ["id", "stars"]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"keys": "a.id"}, "--key takes"),
        ({"keys": "a.idd=b.id"}, r"Did you mean 'a\.id'"),
        ({"keys": "a.id=b.n"}, "the values on the right repeat"),
        ({"keys": "b.id+n=a.id"}, "equally many"),
        ({"keys": "b.n=primary"}, "cannot be the primary key"),
        ({"tables": "a,c"}, "Unknown table 'c'"),
        ({"weight": "n"}, "--weight does not apply"),
        ({}, "has no edges.csv.*no key between them could be guessed"),
    ],
)
def test_mistakes(tmp_path, options, said):
    with pytest.raises(ga.GraphalikeError, match=said):
        ga.read(folder(tmp_path, {"a": {"id": [1, 2]}, "b": {"id": [1, 2], "n": [1, 1]}}), **options)


def test_a_network_folder_stays_one_unless_asked(tmp_path):
    folder(tmp_path, {"edges": {"source": [1], "target": [2]}, "people": {"id": [1, 2]}})
    assert isinstance(ga.read(tmp_path), ga.Network)
    assert keys_of(ga.read(tmp_path, keys="edges.source=people.id")) == {"edges.source=people.id"}
    with pytest.raises(ga.GraphalikeError, match="--tables does not apply to a plain network"):
        ga.read(tmp_path / "edges.csv", tables="people")


def test_a_header_of_words_above_words_is_no_row(tmp_path):
    (tmp_path / "genres.csv").write_text("genre\nRock and Roll\nCool Jazz\n")
    (tmp_path / "songs.csv").write_text("genre,mood\nCool Jazz,name\nCool Jazz,mood\n")
    network = ga.read(tmp_path)
    assert (network.num_nodes, keys_of(network)) == (4, {"songs.genre=genres.genre"})
    (tmp_path / "plays.csv").write_text("1,2\n3,4\n")
    with pytest.raises(ga.GraphalikeError, match="line 1: this is no header"):
        ga.read(tmp_path)


def test_the_keys_of_chinook_are_found(tmp_path):
    file = shared("data/typed/chinook.sqlite")
    declared, guessed = ga.read(file), ga.read(folder(tmp_path, read_database(file)[1]))
    assert len(keys_of(guessed)) == 11
    assert keys_of(guessed) == keys_of(declared)
    assert {t.name: t.primary_key for t in guessed.schema.tables} == {
        t.name: t.primary_key for t in declared.schema.tables
    }
