"""Wire a graph to degrees, hard constraints and soft targets, wherever they came from.

`wire` matches stubs into a simple graph, then anneals it by swaps that keep the degrees and the
constraints. `targets/target.py` says how to add a kind of target. A null model has no targets, and
must draw every graph equally often: `shuffle` has its swaps.
"""

from graphalike.rewiring.anneal.schedule import wire
from graphalike.rewiring.constraints import Components, Constraints, Partition
from graphalike.rewiring.head_start import ByLinks, NearestFirst, Pockets
from graphalike.rewiring.pairs import IN, MUTUAL, OUT, Pairs, stub_counts
from graphalike.rewiring.targets.closing import Closing
from graphalike.rewiring.targets.correlation import Correlation
from graphalike.rewiring.targets.four_cycles import CycleTotal, FourCycles
from graphalike.rewiring.targets.mean_distance import MeanDistance
from graphalike.rewiring.targets.mixing import MixingMatrix
from graphalike.rewiring.targets.neighbour_count import Firmness, NeighbourCount
from graphalike.rewiring.targets.short_edges import ShortEdges
from graphalike.rewiring.targets.siblings import Siblings
from graphalike.rewiring.targets.target import Swap, Target
from graphalike.rewiring.targets.triangles import Triangles
from graphalike.rewiring.wiring import Wiring, degree_of, stubs_of
from graphalike.runtime.jit import inner

__all__ = [
    "IN",
    "MUTUAL",
    "OUT",
    "ByLinks",
    "Closing",
    "Components",
    "Constraints",
    "Correlation",
    "CycleTotal",
    "Firmness",
    "FourCycles",
    "MeanDistance",
    "MixingMatrix",
    "NearestFirst",
    "NeighbourCount",
    "Pairs",
    "Partition",
    "Pockets",
    "ShortEdges",
    "Siblings",
    "Swap",
    "Target",
    "Triangles",
    "Wiring",
    "degree_of",
    "inner",
    "stub_counts",
    "stubs_of",
    "wire",
]
