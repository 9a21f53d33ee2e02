"""What may import what, beyond the layers that `make lint` checks."""

from graphlib import TopologicalSorter

import grimp

import graphalike as ga
from graphalike import models


def test_no_imports_form_a_circle():
    """Imports inside functions count, and so do those for type checking."""
    graph = grimp.build_graph("graphalike", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    for value in ("network", "typed", "events"):
        imports[f"graphalike.network.{value}"].remove("graphalike.io")  # for its write, to_* and from_*
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports) > 200


def test_every_public_name_loads():
    for package in (ga, ga.models, ga.stats):
        assert all(getattr(package, name) is not None for name in package.__all__)
    assert models.fit is ga.fit
