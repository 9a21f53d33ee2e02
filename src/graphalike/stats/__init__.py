"""Measures of one network, and distances between distributions. The names exported here are public.

Structure is measured on the undirected simple graph unless a function says otherwise.
"""

from graphalike.stats.attributes.local_mixing import local_assortativity
from graphalike.stats.attributes.mixing import assortativity, edge_correlation, mixing_matrix
from graphalike.stats.distributions.joint_ks import ks_distance_3d
from graphalike.stats.distributions.ks import ks_distance
from graphalike.stats.distributions.log_distances import log_ks_distance, log_l2_distance
from graphalike.stats.distributions.permutation import permutation_test
from graphalike.stats.events.motifs import share_sent_to_many, temporal_motifs, temporal_triangles
from graphalike.stats.events.spreading import outbreak_curve, temporal_reach
from graphalike.stats.events.timelines import event_timelines
from graphalike.stats.events.week import weekly_activity
from graphalike.stats.groups.laws import affiliation_laws, affiliation_skews
from graphalike.stats.groups.subgraphs import group_eigenvalues, group_subgraphs, share_inside_groups
from graphalike.stats.refusal import refusing_others
from graphalike.stats.structure.betweenness import betweenness
from graphalike.stats.structure.clustering import local_clustering, transitivity, triangles
from graphalike.stats.structure.community import communities, modularity
from graphalike.stats.structure.connectivity import components, core_numbers
from graphalike.stats.structure.cycles import four_cycles
from graphalike.stats.structure.degree import degree_assortativity, degrees, reciprocity
from graphalike.stats.structure.hops import hop_distribution
from graphalike.stats.structure.in_neighbours import in_clustering, weighted_relative_error
from graphalike.stats.structure.on_edges import edge_triangles
from graphalike.stats.structure.percolation import outbreak_sizes
from graphalike.stats.structure.spectrum import top_eigenvalues
from graphalike.stats.temporal.growth import densification_exponent, effective_diameters, in_degree_lognormal
from graphalike.stats.temporal.proximity import proximity
from graphalike.stats.weights.strength import first_singular_vector, singular_values, strengths
from graphalike.stats.weights.triads import triad_participation, weighted_clustering

__all__ = [
    "affiliation_laws",
    "affiliation_skews",
    "assortativity",
    "betweenness",
    "communities",
    "components",
    "core_numbers",
    "degree_assortativity",
    "degrees",
    "densification_exponent",
    "edge_correlation",
    "edge_triangles",
    "effective_diameters",
    "event_timelines",
    "first_singular_vector",
    "four_cycles",
    "group_eigenvalues",
    "group_subgraphs",
    "hop_distribution",
    "in_clustering",
    "in_degree_lognormal",
    "ks_distance",
    "ks_distance_3d",
    "local_assortativity",
    "local_clustering",
    "log_ks_distance",
    "log_l2_distance",
    "mixing_matrix",
    "modularity",
    "outbreak_curve",
    "outbreak_sizes",
    "permutation_test",
    "proximity",
    "reciprocity",
    "share_inside_groups",
    "share_sent_to_many",
    "singular_values",
    "strengths",
    "temporal_motifs",
    "temporal_reach",
    "temporal_triangles",
    "top_eigenvalues",
    "transitivity",
    "triad_participation",
    "triangles",
    "weekly_activity",
    "weighted_clustering",
    "weighted_relative_error",
]

globals().update({name: refusing_others(globals()[name]) for name in __all__})
