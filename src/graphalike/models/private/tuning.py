"""What `private` assumes where its counts are noisy or silent. None of it affects the guarantee.

The values were chosen on public research networks, by the scorer of `python -m benchmarks private`.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Priors:
    significant: float = 2.0
    """Deviations of noise, below which a count of pieces is taken for none."""
    spanned: float = 0.5
    """Nodes in a band of degrees, on average, below which the largest degree is taken to end there."""
    piece_sizes: tuple[float, int] = (3.0, 32)
    """The power by which small components get rarer with size, and the largest."""
    degree_mixing: tuple[float, float] = (0.5, 0.5)
    """Deviations of the pull between like degrees: in common, and between each two knots."""
    clustering: tuple[float, float, float, float] = (-0.95, 0.25, 0.12, 1.0)
    """The slope of log clustering on log degree, its deviation, and the height and length of bends in it."""
    errors: tuple[float, float] = (0.01, 0.05)
    affinity: float = 1.0
    level_to: float = 1.5
    like_corners: float = 0.25
    """The share of triangles whose three degrees are taken to be alike. The others' are independent."""
    clustering_shape: tuple[float, float] = (1.0, 0.15)
    """Of the gamma distribution of clustering at one degree: a base, and more for each unit of mean degree."""
    assortativity: tuple[float, float] = (0.3, 0.35)
    """Of a column: its mean and deviation."""
    spreads: tuple[float, float, float] = (0.3, 0.25, 1.0)
    """Relative deviations: of a level's mean degree, of its like pairs, and of the pairs between two levels."""
    homophily: tuple[float, float, float] = (2.5, 0.8, 0.3)
    """The concentration of nodes' shares of like neighbours, the deviation of its logarithm, and that of the
    slope of their log odds on log degree."""
    community_size: float = 10.0
    """Times the mean degree of a neighbour."""
    sorting: float = 0.7
    most_of_like: float = 0.93
    inside: tuple[float, float, float] = (0.48, 1.15, 0.9)
    """The share of a node's edges that stay in its community; of its like ones, where a column leads."""
    leading: float = 0.25
    """The assortativity from which a column's levels are divided into communities."""
    stretch: tuple[float, float, float, float] = (-0.28, 0.095, 0.6, 0.6)
    """Real paths are longer than a random graph's: by this much for each step beyond so many."""
    farness: tuple[float, float, float] = (0.0, 1.0, 0.8)
    pull: tuple[float, float] = (1.8, 20.0)


PRIORS = Priors()
