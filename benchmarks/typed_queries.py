"""Whether queries on a mimicked database return about as many rows as on the real one."""

import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import graphalike as ga
from benchmarks.harness import Table, shared
from graphalike.runtime.feedback import muted

TITLE = "Databases: queries"
METHOD = """
Rows returned from `chinook.sqlite`, and from samples of it at scale 1 with default settings: at seed 1, and
the least and most over seeds 1 to 5.
"""
SALES = "InvoiceLine JOIN Invoice USING (InvoiceId) JOIN Track USING (TrackId)"
LISTED = "PlaylistTrack JOIN Track USING (TrackId)"
QUERIES = {
    "Artists with an album": "SELECT 1 FROM Artist JOIN Album USING (ArtistId) GROUP BY ArtistId",
    "Genres of each album": "SELECT 1 FROM Track JOIN Album USING (AlbumId) GROUP BY AlbumId, GenreId",
    "Genres of each artist": "SELECT 1 FROM Track JOIN Album USING (AlbumId) GROUP BY ArtistId, GenreId",
    "Genres that each customer bought": f"SELECT 1 FROM {SALES} GROUP BY CustomerId, GenreId",
    "Albums on each invoice": f"SELECT 1 FROM {SALES} GROUP BY InvoiceId, AlbumId",
    "Sales by country and genre": f"SELECT 1 FROM {SALES} GROUP BY BillingCountry, GenreId",
    "Albums in each playlist": f"SELECT 1 FROM {LISTED} GROUP BY PlaylistId, AlbumId",
    "Sales of listed tracks": "SELECT 1 FROM InvoiceLine JOIN PlaylistTrack USING (TrackId)",
    "Sales by agent and year": "SELECT 1 FROM Invoice JOIN Customer USING (CustomerId) "
    "JOIN Employee ON SupportRepId = EmployeeId GROUP BY EmployeeId, strftime('%Y', InvoiceDate)",
    "Long tracks that were sold": f"SELECT 1 FROM {SALES} WHERE Milliseconds > 3e5 GROUP BY TrackId",
}


def run() -> Table:
    real, counts = shared("data/typed/chinook.sqlite"), []
    with TemporaryDirectory() as scratch, muted():
        for seed in range(1, 6):
            ga.fit(real, seed=seed).sample(seed=seed).write(out := Path(scratch) / f"{seed}.sqlite")
            counts.append(row_counts(out))
    return [
        {
            "Query": name,
            "Real": f"{true:,}",
            "Sample": f"{found[0]:,}",
            "Range": f"{min(found):,} to {max(found):,}",
        }
        for name, true, *found in zip(QUERIES, row_counts(real), *counts, strict=True)
    ]


def row_counts(path: Path) -> list[int]:
    with closing(sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True)) as database:
        return [len(database.execute(query).fetchall()) for query in QUERIES.values()]
