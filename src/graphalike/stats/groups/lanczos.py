"""The largest eigenvalue of a small graph inside a kernel, for callers that have thousands of them.

The Lanczos recurrence keeps three vectors. Lost orthogonality only repeats eigenvalues that have
converged, so the largest needs no repair.
"""

import math

import numpy as np

from graphalike.runtime.arrays import Floats, Ints
from graphalike.runtime.jit import inner, kernel

MOST_STEPS = 512
STEPS_PER_CHECK = 8
TOLERANCE = 1e-10
BISECTIONS = 48


@inner
def _largest_of_tridiagonal(diagonal: Floats, beside: Floats, size: int, low: float, high: float) -> float:
    """A value is above every eigenvalue if subtracting it leaves only negative pivots."""
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        pivot = diagonal[0] - middle
        for row in range(1, size):
            if pivot >= 0:
                break
            pivot = diagonal[row] - middle - beside[row - 1] ** 2 / pivot
        if pivot >= 0:
            low = middle
        else:
            high = middle
    return high


@kernel
def spectral_radius(start: Ints, neighbours: Ints, degree: Ints) -> float:
    """Of a graph with some edge, each listed at one of its ends only."""
    size, norm, top_degree = len(degree), 0.0, 0.0
    current, earlier = np.zeros(size), np.zeros(size)
    diagonal, beside = np.zeros(MOST_STEPS), np.zeros(MOST_STEPS)
    for node in range(size):
        current[node] = degree[node]  # never orthogonal to the top eigenvector, which is not negative
        norm += current[node] ** 2
        top_degree = max(top_degree, current[node])
    norm, radius = math.sqrt(norm), 0.0
    for step in range(MOST_STEPS):
        for node in range(size):
            current[node] /= norm
            earlier[node] *= -norm
        for node in range(size):
            for at in range(start[node], start[node + 1]):
                earlier[node] += current[neighbours[at]]
                earlier[neighbours[at]] += current[node]
        for node in range(size):
            diagonal[step] += earlier[node] * current[node]
        norm = 0.0
        for node in range(size):
            earlier[node] -= diagonal[step] * current[node]
            norm += earlier[node] ** 2
        norm = beside[step] = math.sqrt(norm)
        current, earlier = earlier, current
        exhausted = norm < TOLERANCE * top_degree
        if exhausted or (step + 1) % STEPS_PER_CHECK == 0:
            before, radius = radius, _largest_of_tridiagonal(diagonal, beside, step + 1, 0.0, top_degree)
            if exhausted or radius - before < TOLERANCE * radius:
                break
    return radius
