"""`twin` on typed networks: what it keeps, at which sizes, and what it leaves behind."""

import zipfile
from functools import cache
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import graphalike as ga
from examples.shop import shop
from graphalike.models.typed_rules import typed_rules
from graphalike.run import collect
from tests.models.twin.typed.networks import POSTS, TOPICS, USERS, forum
from tests.typed_schemas import problems

STORED = Path(__file__).parent / "shop.model"


@cache
def model():
    return ga.fit(forum())


@cache
def sample(scale=1):
    return model().sample(scale=scale, seed=1)


def joined(network, edge_type):
    """Each edge with its source's columns, and its target's under names that end in 2."""
    edges = network.edge_types[edge_type]
    sources, targets = network.nodes[edges.source_type], network.nodes[edges.target_type]
    targets = targets.rename(lambda name: name + "2")
    return (
        network.edges[edge_type]
        .join(sources, left_on="source", right_on="id")
        .join(targets, left_on="target", right_on="id2")
    )


def test_the_rules_are_found():
    found = {rule.sentence() for rule in typed_rules(forum())}
    assert found >= {
        "wrote has at least one edge from each User",
        "wrote has at most one edge to each Post",
        "likes repeats no pair",
        "replies has no cycle",
        "friends links no node to itself",
        "Along wrote, Post.written is never before User.joined",
        "Along replies, Post.written is never before its target's Post.written",
        "Along likes, likes.on is never before Post.written",
        "Along wrote, Post.town is the same as User.town",
    }
    assert not found & {
        "messages repeats no pair",
        "messages links no node to itself",
        "messages has no cycle",
    }


@pytest.mark.parametrize("scale", [0.2, 1, 1.4, 9])
def test_every_rule_holds_at_every_scale(scale):
    fake = sample(scale)
    assert [rule.sentence() for rule in typed_rules(forum()) if rule.breaches(fake)] == []
    assert [len(each) for each in fake.nodes.values()] == [round(USERS * scale), round(POSTS * scale), TOPICS]
    for name, edges in forum().edge_types.items():
        assert fake.edge_types[name].count == pytest.approx(
            edges.count * scale, rel=0.25 if scale < 1 else 0.04
        )


def test_each_node_keeps_its_degrees_in_all_types_together():
    def degrees(network, node_type):
        sides = [
            s for s in network.sides if s.here == node_type and s.edge_type not in ("messages", "replies")
        ]
        return sorted(zip(*(side.degrees.tolist() for side in sides), strict=True))

    for node_type in forum().node_types:
        assert degrees(sample(), node_type) == degrees(forum(), node_type)


def test_repeats_and_loops_come_back_in_their_numbers():
    real, fake = (each.edges["messages"] for each in (forum(), sample()))
    assert (fake["source"] == fake["target"]).sum() == (real["source"] == real["target"]).sum() > 0
    assert fake.n_unique() == real.n_unique() < len(real) == len(fake)


@pytest.mark.parametrize("scale", [1, 9])
def test_ties_across_types_are_kept(scale):
    def facts(network):
        likes, posts = joined(network, "likes"), joined(network, "wrote")
        liked = likes.join(posts.select("target", author="source"), on="target")
        friends = network.edges["friends"].select(
            author=pl.max_horizontal("source", "target"), source=pl.min_horizontal("source", "target")
        )
        turned = liked.select(
            author=pl.max_horizontal("source", "author"), source=pl.min_horizontal("source", "author")
        )
        topics = posts.join(network.edges["about"].select(target="source", topic="target"), on="target")
        return [
            (likes["town"] == likes["town2"]).mean(),
            len(friends.join(turned, on=["author", "source"], how="semi")) / len(friends),
            topics.select("source", "topic").n_unique() / len(topics),
            posts.group_by("source").agg(pl.col("long2").any())["long2"].mean(),
            np.corrcoef(network.sides[0].degrees, network.nodes["User"]["karma"].rank())[0, 1],
        ]

    assert facts(sample(scale)) == pytest.approx(facts(forum()), abs=0.15)


def test_the_comparison_finds_it_close_and_little_exposed():
    found = ga.compare(forum(), sample()).to_dict()
    assert (found["broken_rules"], found["reveals"]["exposure"]) == ([], "low")
    assert found["error"] < 0.08


def test_no_identifier_or_own_number_is_in_the_model_or_the_sample(tmp_path):
    model().save(tmp_path / "forum.model")
    with zipfile.ZipFile(tmp_path / "forum.model") as archive:
        assert not [name for name in archive.namelist() if b"real.test" in archive.read(name)]
    real, fake = forum().nodes["User"], sample(9).nodes["User"]
    assert fake["email"].is_unique().all()
    assert fake["email"].str.ends_with("real.test").sum() == 0
    assert len(fake.join(real, on=["town", "joined", "karma"])) <= 1


def test_a_seed_repeats_on_any_threads_in_a_stream_and_after_loading(tmp_path):
    model().save(tmp_path / "forum.model")
    loaded = ga.load(tmp_path / "forum.model")
    again, stream = loaded.sample(scale=9, seed=1, threads=1), loaded.stream(scale=9, seed=1)
    for name, table in sample(9).nodes.items():
        assert_frame_equal(table, again.nodes[name])
    for name, table in sample(9).edges.items():
        assert_frame_equal(table, again.edges[name])
        assert_frame_equal(table, pl.concat(stream.edges(name)), check_dtypes=False)
    assert not model().sample(seed=2).edges["likes"].equals(sample().edges["likes"])


def test_one_type_takes_its_own_scale_and_a_size_counts_all():
    fake = model().sample(scale=2, seed=1, **{"scale.Post": 5, "scale.Topic": 3})
    assert [len(each) for each in fake.nodes.values()] == [2 * USERS, 5 * POSTS, 3 * TOPICS]
    assert [rule.sentence() for rule in typed_rules(forum()) if rule.breaches(fake)] == []
    assert model().sample(size=806, seed=1).num_nodes == 806


def test_a_rule_that_the_scales_forbid_is_named(caplog):
    collect(model().with_settings({"scale.User": 4}, ga.models.Stage.SAMPLE).sample_plan(None, None, 1))
    assert "could not be kept, in 400 rows: wrote has at least one edge from each User" in caplog.text


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: ga.fit(forum(), "sbm"), "sbm does not apply to a typed network"),
        (lambda: ga.fit(forum(), rows="real"), "rows does not apply"),
        (lambda: model().sample(hubs="grow"), "hubs does not apply"),
        (lambda: model().sample(**{"scale.Usr": 2}), "Did you mean 'User'"),
        (lambda: model().sample(**{"scale.likes": 2}), "likes is an edge type"),
        (lambda: model().sample(**{"scale.User": 0}), "must be from"),
        (lambda: model().sample(size=4), "larger --size"),
    ],
)
def test_what_does_not_apply_is_refused(attempt, message):
    with pytest.raises(ga.GraphalikeError, match=message):
        attempt()


def test_a_stored_model_opens_and_samples(tmp_path):
    """It was fitted to `shop(customers=60)`. Never rewrite it."""
    ga.load(STORED).sample(scale=5, seed=1).write(tmp_path / "sample.sqlite")
    assert problems(shop(tmp_path / "real.sqlite", customers=60), tmp_path / "sample.sqlite") == []
    assert len(ga.read(tmp_path / "sample.sqlite").nodes["customers"]) == 300
