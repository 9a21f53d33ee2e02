"""Write a typed network as a folder of tables, or into a database."""

from collections.abc import Callable, Iterable, Iterator

import polars as pl

from graphalike.io.databases import write_database
from graphalike.io.formats.neo4j import is_multiline, note_changed_headings
from graphalike.io.record import SIGNS_GUARDED, Record
from graphalike.io.storage.places import Address
from graphalike.io.table_bytes import formula_count, signed_count
from graphalike.io.typed.layout import TABLE_FOLDERS, layout_record, typed_tables
from graphalike.io.typed.natural_schema import schema_for
from graphalike.io.typed.to_tables import note_missing_parents
from graphalike.io.writing.draft import claimed
from graphalike.io.writing.networks import Extras, choose_format, output_for, write_extras
from graphalike.io.writing.tables import ENCODINGS, note_written, suffix_of, write_table
from graphalike.network import TypedNetwork
from graphalike.runtime.feedback import inform, progress
from graphalike.sampling.typed_plan import TypedPlan


def write_typed(
    network: TypedNetwork,
    path: Address,
    *,
    format: str | None = None,
    overwrite: bool = False,
    extras: Extras | None = None,
) -> Record:
    """Write a typed folder, or what `format` or the path names."""
    plan, chosen = TypedPlan.of(network), choose_format(path, format, typed=True)
    tables = typed_tables(plan, chosen)

    def chunks(name: str) -> Iterator[pl.DataFrame]:
        return map(tables[name].chunk, range(tables[name].chunks))

    if chosen not in ENCODINGS:
        return write_plan_to_database(plan, chunks, path, chosen, overwrite, extras or {})
    output, encoding = output_for(path, chosen), ENCODINGS[chosen]
    formulas, multiline, record = 0, False, layout_record(plan, chosen)
    with claimed(output) as draft:
        output.check(overwrite=overwrite, extras=file_names(tables, chosen))
        draft.begin()
        with draft.folder() as folder:
            for name, table in tables.items():
                frame, file = pl.concat(chunks(name)), name + suffix_of(encoding)
                (folder / file).parent.mkdir(exist_ok=True)
                write_table(frame, table, encoding, folder / file)
                formulas += 0 if encoding == "parquet" else formula_count(frame)
                multiline |= encoding == "neo4j" and is_multiline(frame)
                if encoding == "csv" and signed_count(frame):
                    record[SIGNS_GUARDED] = True
            write_extras(output, extras or {}, folder)
        record = draft.publish(record)
    note_layout(plan, format)
    note_written(tables, chosen, output.path, plan.directed, formulas, multiline)
    return record


def write_plan_to_database(
    plan: TypedPlan,
    chunks: Callable[[str], Iterator[pl.DataFrame]],
    path: Address,
    format: str,
    overwrite: bool,
    extras: Extras,
) -> Record:
    """`chunks` draws a table of `typed_tables`."""
    note_missing_parents(plan)
    with progress("Writing", sum(table.rows for table in typed_tables(plan, format).values())) as advance:

        def counted(table: str) -> Iterator[pl.DataFrame]:
            for chunk in chunks(table):
                yield chunk
                advance(chunk.height)

        record = layout_record(plan, format)
        return write_database(
            schema_for(plan), counted, path, format, overwrite=overwrite, record=record, extras=extras
        )


def file_names(tables: Iterable[str], format: str) -> list[str]:
    """What these tables may take up in a folder: a file, or in Parquet a folder of parts."""
    suffix = suffix_of(ENCODINGS[format])
    return [table + end for table in tables for end in ([suffix, ""] if suffix == ".parquet" else [suffix])]


def note_layout(plan: TypedPlan, asked: str | None) -> None:
    """`asked` is the format as the user gave it, for a folder."""
    if asked is None and plan.schema is not None:
        inform(
            "The folder has a table for each type of node and of edge. For the source's own tables, "
            "with their foreign keys, use --format tables or --format parquet-tables."
        )
    elif asked and asked.lower() in TABLE_FOLDERS:
        note_missing_parents(plan)
    elif asked and asked.lower() == "neo4j":
        types = [*plan.node_types.values(), *plan.edge_types.values()]
        note_changed_headings([column for each in types for column in each.kinds])
