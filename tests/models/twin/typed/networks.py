"""A generated typed network with something of everything that `twin` should keep."""

from functools import cache

import numpy as np
import polars as pl

from graphalike.network import EdgeType, NodeType, TypedNetwork

USERS, POSTS, TOPICS, TOWNS = 400, 1200, 6, 8
START = np.datetime64("2022-01-01")


def distinct(source, target):
    source, target = np.unique([source, target], axis=1)
    return source, target


@cache
def forum():
    """Users live in towns, write posts on their own topic, like what neighbours wrote, and befriend them."""
    random = np.random.default_rng(0)
    town, joined = np.arange(USERS) % TOWNS, random.integers(700, size=USERS)
    keen = random.pareto(2, USERS) + 0.3

    def neighbours(users):
        weights = keen.reshape(-1, TOWNS).T[town[users]].cumsum(axis=1)
        return (weights < random.random((len(users), 1)) * weights[:, -1:]).sum(axis=1) * TOWNS + town[users]

    author = np.append(np.arange(USERS), random.choice(USERS, POSTS - USERS, p=keen / keen.sum()))
    written = joined[author] + random.integers(300, size=POSTS)
    order = np.argsort(written, kind="stable")
    author, written = author[order], written[order]
    topic = np.where(
        random.random(POSTS) < 0.8,
        random.integers(TOPICS, size=USERS)[author],
        random.integers(TOPICS, size=POSTS),
    )
    replies = np.flatnonzero(random.random(POSTS) < 0.6)[1:]
    post = random.integers(POSTS, size=4000)
    liker, liked = distinct(neighbours(author[post]), post)
    one, other = np.sort([liker[::3], author[liked[::3]]], axis=0)
    sender = random.choice(USERS, 1500, p=keen / keen.sum())

    users = {
        "email": [f"user{k}@real.test" for k in range(USERS)],
        "town": np.array(list("abcdefgh"))[town],
        "joined": START + joined,
        "karma": np.round(10 * keen * random.lognormal(0, 0.3, USERS), 2),
    }
    posts = {
        "written": START + written,
        "town": users["town"][author],
        "long": random.random(POSTS) < (author % 2) * 0.8,
    }
    likes = {"on": START + np.maximum(written[liked], joined[liker]) + random.integers(5, size=len(liked))}
    return TypedNetwork(
        {
            "User": NodeType(USERS, attributes=pl.DataFrame(users)),
            "Post": NodeType(POSTS, attributes=pl.DataFrame(posts)),
            "Topic": NodeType(TOPICS),
        },
        {
            "wrote": EdgeType("User", "Post", author, np.arange(POSTS)),
            "about": EdgeType("Post", "Topic", np.arange(POSTS), topic),
            "replies": EdgeType("Post", "Post", replies, random.integers(replies)),
            "likes": EdgeType("User", "Post", liker, liked, attributes=pl.DataFrame(likes)),
            "friends": EdgeType(
                "User", "User", *distinct(one[one != other], other[one != other]), directed=False
            ),
            "messages": EdgeType("User", "User", sender, neighbours(sender)),
        },
    )
