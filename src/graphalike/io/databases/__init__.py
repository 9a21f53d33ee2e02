"""Tables from SQLite, DuckDB and PostgreSQL, and back. A driver is imported only when it is needed.

`reading` and `writing` are the same for all three, and each has a folder for what differs. `sql` parses
and builds statements, and is the only way by which a schema reaches a database.
"""

from graphalike.io.databases.addresses import FORMATS, database_format, output_format
from graphalike.io.databases.reading import read_database
from graphalike.io.databases.writing import check_target, refuse_source, write_database
from graphalike.io.storage.passwords import shown

__all__ = [
    "FORMATS",
    "check_target",
    "database_format",
    "output_format",
    "read_database",
    "refuse_source",
    "shown",
    "write_database",
]
