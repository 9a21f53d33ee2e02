"""The columns of nodes and edges: learned in the fit, and filled in on the wired graph."""
