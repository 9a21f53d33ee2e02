"""Every kind of writer, each able to write an old and a new edition that a reader can tell apart."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

import graphalike as ga
from graphalike.io import write, write_ensemble
from graphalike.io.reading.folders import samples_in
from graphalike.io.storage.places import place_of
from graphalike.models import load
from graphalike.network import EdgeType, NodeType, TypedNetwork
from graphalike.report.pages import SIGNATURE, page_file
from graphalike.run import Order, SampleStream, parts
from graphalike.sampling.plan import Edges, Plan
from graphalike.sampling.seeds import Seed
from graphalike.sampling.typed_plan import TypedPlan

OLD, NEW = 40, 60
MODELS = {OLD: "er", NEW: "chung-lu"}
STORED = Path(__file__).parents[2] / "models/model_format_2"


def chain(size):
    """Each table, and the record, gives away the size."""
    nodes, ends = pl.DataFrame({"size": [size] * size}), np.arange(size)
    return ga.Network(ends[:-1], ends[1:], size, node_attributes=nodes, provenance={"seed": size})


def timed_chain(size):
    plain = chain(size)
    return ga.EventStream.on(
        plain, plain.source, plain.target, pl.DataFrame({"time": [size] * (size - 1)}), {}
    )


def typed_chain(size):
    plain = chain(size)
    nodes, edges = (
        NodeType(size, attributes=plain.node_attributes),
        EdgeType("A", "A", plain.source, plain.target),
    )
    return TypedNetwork({"A": nodes}, {"next": edges}, provenance=plain.provenance)


class Chains(Order):
    def __init__(self, size):
        super().__init__()
        self.size = size

    def new_plan(self, seed):
        size = self.size

        def edges(chunk):
            return Edges(*(np.array_split(np.arange(size - 1), 2)[chunk] + step for step in (0, 1)))

        return Plan(
            num_nodes=size,
            directed=False,
            expected_edges=2 * parts.ROWS_PER_PART,  # so that each chunk is a part
            edges=edges,
            edge_chunks=2,
            node_attributes=lambda ids, random: pl.DataFrame({"size": [size] * len(ids)}),
            provenance={"seed": size},
            seed=Seed(seed),
        )

    def fingerprint(self):
        return str(self.size)


class TypedChains(Chains):
    def new_plan(self, seed):
        return replace(TypedPlan.of(typed_chain(self.size)), seed=Seed(seed))


def stream(size):
    return SampleStream(Chains(size), size, threads=1)


def _page(size):
    return f"{SIGNATURE.decode()}{'x' * 50 * size}</html>"


def write_edition(writer, out, size):
    """`writer` is also the name of the output, which `out` ends in."""
    if writer == "a.model":
        load(STORED / f"{MODELS[size]}.model").save(out, overwrite=True)
    elif writer == "a.html":
        with page_file(out, overwrite=True) as save:
            save(_page(size))
    elif writer == "ensemble":
        write_ensemble([chain(size)] * (2 if size == OLD else 1), out, overwrite=True)
    elif writer == "events":
        timed_chain(size).write(out, format="parquet" if size == OLD else "csv", overwrite=True)
    elif writer == "streamed-typed":
        SampleStream(TypedChains(size), size, threads=1).write(out, overwrite=True)
    elif writer in ("typed", "tables"):
        typed_chain(size).write(out, format="tables" if writer == "tables" else "csv", overwrite=True)
    elif writer in ("a.sqlite", "a.duckdb"):
        typed_chain(size).write(out, overwrite=True)
    elif writer.startswith("streamed"):
        stream(size).write(out, format="csv" if size == OLD else writer.partition("-")[2], overwrite=True)
    else:
        write(chain(size), out, format=None if "." in writer else writer, overwrite=True)


def edition_at(writer, out):
    """Which edition graphalike finds there. Fails on anything but the whole of one."""
    if writer == "a.model":
        return {name: size for size, name in MODELS.items()}[load(out).name]
    if writer == "a.html":
        return {_page(size).encode(): size for size in (OLD, NEW)}[place_of(out).read_bytes()]
    if writer in ("a.sqlite", "a.duckdb"):
        sizes = ga.read(out).nodes["A"]["size"].to_list()
        assert sizes == [len(sizes)] * len(sizes)
        return len(sizes)
    networks = [ga.read(sample) for sample in samples_in(place_of(out))]
    size = networks[0].provenance["seed"]
    assert len(networks) == (2 if (writer, size) == ("ensemble", OLD) else 1)
    for network in networks:
        if writer == "events":
            assert network.time.to_list() == [size] * (size - 1)
            network = network.merged()
        assert (network.num_nodes, network.num_edges, network.provenance["seed"]) == (size, size - 1, size)
        nodes = network.nodes["A"] if isinstance(network, TypedNetwork) else network.nodes
        assert writer in ("mtx", "edgelist") or nodes["size"].to_list() == [size] * size
    return size
