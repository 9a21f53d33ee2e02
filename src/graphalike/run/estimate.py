"""Say what a streamed run will take, and refuse one that cannot fit, before it starts."""

import numpy as np

from graphalike.io.writing.tables import ENCODINGS, PlannedTable
from graphalike.run.parts import ROWS_PER_PART, encoded
from graphalike.run.tables import size_of, tables_of
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import inform, muted
from graphalike.runtime.memory import require_memory
from graphalike.sampling import Plan
from graphalike.sampling.typed_plan import TypedPlan

FEWEST_CHUNKS_TO_PROBE = 16
FEWEST_TYPED_CHUNKS_TO_PROBE = 4
CHUNKS_PROBED = 3
SIZED_LIKE = ENCODINGS | {"sqlite": "csv", "postgresql": "csv", "duckdb": "parquet"}
BYTES_PER_ATTRIBUTE = {"csv": 6, "neo4j": 6, "parquet": 2}
NEO4J_LABEL_BYTES = 8
BYTES_PER_VALUE_IN_MEMORY = 40  # drawn, shuffled, and as text
SPARE_DISK = 1.05
_PAIRED = ("edges", "events")


def require_room(plan: Plan | TypedPlan, format: str, count: int, free: int | None, written: int) -> None:
    """`free` is the disk space left, where that is known, and `written` what an earlier run has done."""
    sample = size_of(plan)
    if isinstance(plan, Plan):  # a typed plan's chunks are always small
        tables = [table for name, table in tables_of(plan, format).items() if name in _PAIRED]
        at_once = max(table.rows / table.chunks * (table.keys + table.attributes) for table in tables)
        require_memory(at_once * BYTES_PER_VALUE_IN_MEMORY, f"A sample of {sample}, from this model,")
    needed = count * disk_bytes(plan, format)
    samples = sample if count == 1 else f"{count:,} samples of {sample}"
    if free is not None and (needed - written) * SPARE_DISK > free:
        smaller = "ask for a smaller --scale or --size" + (
            "" if SIZED_LIKE[format] == "parquet" else ", use --format parquet"
        )
        raise GraphalikeError(
            f"Writing {samples} needs about {_amount(needed - written)} of disk space, and "
            f"{_amount(free)} is free. Make room, {smaller}, or write to another disk."
        )
    if count * sum(table.rows for table in tables_of(plan, format).values()) >= ROWS_PER_PART:
        inform(f"Expecting {samples}, in about {_amount(needed)} of disk space.")


def disk_bytes(plan: Plan | TypedPlan, format: str) -> float:
    """Measured on a few chunks where there are many, and otherwise judged from the columns."""
    total, encoding = 0.0, SIZED_LIKE[format]
    for name, table in tables_of(plan, format).items():
        plain = name if isinstance(plan, Plan) else None
        if plain == "events":  # always measured if large, since a time takes from 2 to 36 bytes
            is_long = table.chunks > 1 and table.rows >= ROWS_PER_PART
        elif isinstance(plan, Plan):
            is_long = plan.edge_chunks >= FEWEST_CHUNKS_TO_PROBE and plan.expected_edges >= ROWS_PER_PART
        else:
            is_long = table.chunks >= FEWEST_TYPED_CHUNKS_TO_PROBE
        if is_long and table.chunks and plain != "groups":
            # Nodes are alike, and so are a typed table's chunks, so one of them serves.
            seen, size = _probe(table, encoding, CHUNKS_PROBED if plain in (*_PAIRED, "memberships") else 1)
            total += size * (table.chunks if plain == "memberships" else table.rows / max(seen, 1))
        else:
            total += table.rows * _typical_row(table, max(plan.num_nodes, 1), encoding)
    return total


def _probe(table: PlannedTable, encoding: str, most: int) -> tuple[float, float]:
    """The mean rows and bytes of some evenly spaced chunks."""
    tried = min(most, max(1, table.chunks // FEWEST_CHUNKS_TO_PROBE))
    with muted():
        frames = [table.chunk((2 * k + 1) * (table.chunks - 1) // (2 * tried)) for k in range(tried)]
    size = sum(len(encoded(frame, table, encoding, header=False)) for frame in frames)
    return sum(frame.height for frame in frames) / tried, size / tried


def _typical_row(table: PlannedTable, nodes: int, encoding: str) -> float:
    key = float(np.log2(nodes)) / 8 + 1 if encoding == "parquet" else len(str(nodes // 2)) + 1
    label = NEO4J_LABEL_BYTES if encoding == "neo4j" else 0
    return table.keys * key + table.attributes * BYTES_PER_ATTRIBUTE[encoding] + label


def _amount(size: float) -> str:
    for unit, name in ((1e12, "TB"), (1e9, "GB"), (1e6, "MB")):
        if size >= unit:
            return f"{size / unit:,.1f} {name}"
    return f"{size / 1e3:,.0f} kB"
