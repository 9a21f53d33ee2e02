"""What `private` assumes where its counts are noisy or silent. None of it bears on the guarantee.

The values were chosen on public research networks. A figure is what another value added to the mean error of
`python -m benchmarks private`, or to one of its parts. "Judged" marks a value that no comparison chose.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Priors:
    significant: float = 2.0
    """Deviations of noise, within which a count of pieces or of mutual pairs is taken for none. Judged."""
    spanned: float = 0.5
    """The mean number of nodes in a band of degrees, below which the largest degree ends there. Judged."""
    band_cost: float = 0.25
    """How unlikely it is, as a logarithm, that the largest degree reaches one band further."""
    piece_sizes: tuple[float, int] = (3.0, 32)
    """The power by which small components get rarer with size, and the largest. Judged."""
    errors: tuple[float, float] = (0.01, 0.05)
    """Of a predicted count of pairs, and of triangles, by the mean count. Exact counts would bend a fit."""
    degree_mixing: tuple[float, float] = (0.5, 0.5)
    """Deviations of the pull between like degrees: in common, and between each two knots. Judged."""
    clustering: tuple[float, float, float, float] = (-0.95, 0.25, 0.12, 1.0)
    """The power of degree that clustering follows, its deviation, and the height and length of bends."""
    level_to: float = 1.5
    """Times the mean degree: clustering is nearly level below it. At 0: clustering by degree +0.03."""
    like_corners: float = 0.25
    """How alike a triangle's degrees are, beyond its edges'. At 0: clustering by degree +0.06."""
    clustering_shape: tuple[float, float] = (1.5, 0.15)
    """Of the gamma distribution of clustering at one degree: a base, and more by the mean degree."""
    assortativity: tuple[float, float] = (0.3, 0.35)
    """Of a column: its mean and deviation. Judged."""
    spreads: tuple[float, float, float] = (0.3, 0.25, 1.0)
    """Relative deviations of a level's mean degree, its like pairs, and the pairs between two. Judged."""
    homophily: tuple[float, float, float] = (2.5, 0.8, 0.3)
    """The concentration of nodes' shares of like neighbours, the deviation of its logarithm, and that of the
    slope of their log odds on log degree. Judged."""
    leading: float = 0.25
    """The assortativity from which a column's levels are divided into communities. Judged."""
    community_size: float = 10.0
    """Times the mean degree of a neighbour. At 4: +0.008."""
    sorting: float = 0.7
    """Of nodes into communities, by log degree against luck. At 0: +0.006."""
    inside: tuple[float, float, float] = (0.48, 1.15, 0.9)
    """The share of edges inside communities: a base, more for each unit of stretch, and the most."""
    clustered_inside: float = 4.0
    """How much more of its edges a node keeps inside if it is more clustered than others. At 0: +0.002."""
    most_of_like: float = 0.93
    """Of the edges within a leading level, the share that may stay in a community. Judged."""
    stretch: tuple[float, float, float, float] = (-0.28, 0.095, 0.6, 0.6)
    """The share by which paths are longer than at random: a base, and more for each step of those, for
    clustering beyond chance, and for the share of nodes in small pieces. A rough fit to 20 networks."""
    centrality: float = 0.8
    """Of a node's farness: log degree against luck. At 0: +0.005."""
    farness: tuple[float, float, float] = (1.8, 0.8, 20.0)
    """Its first correlation for each unit of stretch, the most, and its weight. Lighter steers further."""


PRIORS = Priors()
