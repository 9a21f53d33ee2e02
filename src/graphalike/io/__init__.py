"""Networks from files and other libraries, and back.

Each module in `formats` turns one format into plain tables (`raw`). `reading` chooses the format, and
`cleaning` makes a `Network` of the tables. `writing` decides what may be replaced, and when.
`storage` reaches the files, on this machine or at a URL.
"""

from graphalike.io.libraries.frames import to_pandas
from graphalike.io.libraries.hetero_data import to_hetero_data
from graphalike.io.libraries.igraph import to_igraph
from graphalike.io.libraries.networkx import to_networkx
from graphalike.io.libraries.pyg import to_pyg
from graphalike.io.libraries.temporal_data import to_temporal_data
from graphalike.io.matrices import adjacency_matrix
from graphalike.io.reading.networks import as_any_network, as_network, read
from graphalike.io.writing.draft import check_file, replacing_file
from graphalike.io.writing.networks import check_output, write, write_ensemble
from graphalike.io.writing.typed import write_typed

__all__ = [
    "adjacency_matrix",
    "as_any_network",
    "as_network",
    "check_file",
    "check_output",
    "read",
    "replacing_file",
    "to_hetero_data",
    "to_igraph",
    "to_networkx",
    "to_pandas",
    "to_pyg",
    "to_temporal_data",
    "write",
    "write_ensemble",
    "write_typed",
]
