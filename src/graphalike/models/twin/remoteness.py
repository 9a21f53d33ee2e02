"""Each node's distances from up to 64 landmarks in its component."""

import numpy as np

from graphalike.models.twin.pairs import END_TYPES
from graphalike.models.twin.wiring import Wiring
from graphalike.runtime.arrays import Ints
from graphalike.stats.adjacency import Adjacency
from graphalike.stats.structure.breadth_first import WORD, search

LANDMARKS = WORD


def distances_from(wiring: Wiring, landmarks: Ints) -> tuple[Ints, Ints]:
    """Each row has the landmarks of one component."""
    graph = Adjacency(wiring.start[::END_TYPES].astype(np.int64), wiring.neighbour)
    return search(graph, landmarks.ravel(), np.arange(landmarks.size) % landmarks.shape[1])[1:]
