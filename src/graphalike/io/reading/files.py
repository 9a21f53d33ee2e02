"""Tell a file's format, by its content first and its name second, and hand it to that format's parser."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import PurePosixPath

from graphalike.io.formats import delimited, dot, xlsx
from graphalike.io.formats.edge_list import read_edge_list
from graphalike.io.formats.gexf import read_gexf
from graphalike.io.formats.gml import read_gml
from graphalike.io.formats.graphml import read_graphml
from graphalike.io.formats.matrix_market import BANNER, read_matrix_market
from graphalike.io.formats.node_link import read_node_link
from graphalike.io.formats.npz import read_npz
from graphalike.io.formats.pajek import read_pajek
from graphalike.io.formats.parquet import is_parquet, read_parquet
from graphalike.io.headers import EVENTS_NAME, TABLE_NAME
from graphalike.io.limits import MOST_ARCHIVE_LAYERS
from graphalike.io.raw import Choices, RawNetwork, Role, Table
from graphalike.io.reading.event_tables import log_among
from graphalike.io.record import RECORD, Record, is_ours, parse_record, with_record
from graphalike.io.sources import Source, members
from graphalike.io.text.decoding import decoded
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import inform
from graphalike.runtime.wording import listed

Parser = Callable[[Source, Choices], RawNetwork]
Members = Mapping[str, Callable[[], Source]]

_COMMENTS = rb"(?:\s*+[#%][^\n]*+\n)*+\s*+"
_BY_CONTENT: dict[bytes, Parser] = {
    rb"(?s)\s*+<(?:[?!].*<)?(\w+:)?gexf\b": read_gexf,
    rb"\s*+<(\?xml|!--|!DOCTYPE|(\w+:)?graphml\b)": read_graphml,
    BANNER.pattern: read_matrix_market,
    _COMMENTS
    + rb"\*(vertices|network|description|partition|vector|permutation|cluster|hierarchy)\b": read_pajek,
    _COMMENTS + rb"((creator|version)\s[^\n]*+\s*+)*+graph\s*+\[": read_gml,
    dot.OPENING: dot.read_dot,
    rb'\s*+(\[\s*+)?\{\s*+"': read_node_link,
}
_BY_SUFFIX: dict[str, Parser] = {
    ".gexf": read_gexf,
    ".graphml": read_graphml,
    ".gml": read_gml,
    ".dot": dot.read_dot,
    ".gv": dot.read_dot,
    ".json": read_node_link,
}
_GRAPH_FILE = re.compile(r"(?i)out\..*|.*\.(gexf|graphml|gml|net|paj|mtx|edges|edgelist|npz)")
_CLUTTER = re.compile(r"(?i)(.*/)?(__MACOSX/.*|\.[^/]*|(readme|license|licence)[^/]*)")
_UNREAD = re.compile(rb"\s*+(nodedef>|dl\s++n\s*+=)", re.IGNORECASE)
_HEAD = 2**16


def read_network(source: Source, choices: Choices, layers: int = 0) -> RawNetwork:
    if source.is_archive:
        return _network_in_archive(source, choices, layers)
    refuse_sheet(source.name, choices)
    if is_parquet(source):
        return RawNetwork(read_parquet(source))
    text = decoded(source, choices.encoding)
    head = text.data[:_HEAD]
    if not text.data or text.data.isspace():
        raise GraphalikeError(f"{source.name} has no edges: it is empty.")
    if _UNREAD.match(head):
        raise source.error(1, "GDF and UCINET files cannot be read. Save the network as GraphML or CSV.")
    parsers = (parser for sign, parser in _BY_CONTENT.items() if re.match(sign, head, re.IGNORECASE))
    return next(parsers, _BY_SUFFIX.get(source.suffix, read_edge_list))(text, choices)


def read_table(
    source: Source,
    role: Role,
    choices: Choices,
    *,
    ours: bool = False,
    keyless: bool = False,
    layers: int = 0,
) -> Table:
    """`ours` says that graphalike wrote the file, so that its cells mean exactly what they say.

    A `keyless` table has a header, in which no column need be called an id.
    """
    parse = delimited.read_headed_table if keyless else delimited.read_table
    if role == "edges" and not source.is_archive:
        refuse_sheet(source.name, choices)
    if is_parquet(source):
        return read_parquet(source)
    if source.is_archive:
        inside = _unpacked(source, layers)
        if xlsx.WORKBOOK in inside:
            sheet = xlsx.read_sheets(source, inside, role, choices)[role]
            return parse(sheet, role, choices, ",")
        name = table_names(list(inside), source.name).get(role) or _only_file(source, inside)
        return read_table(inside[name](), role, choices, keyless=keyless, layers=layers + 1)
    table = delimited.read_our_table(source, keyless=keyless) if ours else None
    return table or parse(decoded(source, choices.encoding), role, choices)


def column_names(source: Source, choices: Choices) -> list[str]:
    """Of a table of edges, without reading all its rows if it is text."""
    if is_parquet(source) or source.is_archive:
        return read_table(source, "edges", choices).frame.columns
    head = Source(source.name, decoded(source, choices.encoding).data[:_HEAD].rsplit(b"\n", 1)[0] + b"\n")
    return list(delimited.layout_of(head, "edges", choices).header or [])


def refuse_sheet(name: str, choices: Choices) -> None:
    if choices.sheet is not None:
        raise GraphalikeError(f"{name} is not an Excel workbook, so it has no sheets. Leave out --sheet.")


def table_names(names: list[str], folder: str) -> dict[str, str]:
    """Which of a folder's files holds each table."""
    found: dict[str, str] = {}
    for name in sorted(names):
        if table := TABLE_NAME.fullmatch(PurePosixPath(name).name):
            if (role := table[1].lower()) in found:
                raise GraphalikeError(f"{folder} has both {found[role]} and {name}. Keep one of the two.")
            found[role] = name
    return found


def _network_in_archive(archive: Source, choices: Choices, layers: int) -> RawNetwork:
    inside = _unpacked(archive, layers)
    if xlsx.WORKBOOK in inside:
        sheets = xlsx.read_sheets(archive, inside, "edges", choices)
        raw = read_edge_list(sheets.pop("edges"), choices, ",")
        tables = {role: delimited.read_table(sheet, role, choices, ",") for role, sheet in sheets.items()}
        return raw.with_tables(tables.get("nodes"), tables.get("memberships"))
    if inside and all(name.endswith(".npy") for name in inside):
        refuse_sheet(archive.name, choices)
        return read_npz(archive.name, inside, choices)
    names = table_names(list(inside), archive.name)
    first = names.get("edges") or next(
        (n for n in inside if EVENTS_NAME.fullmatch(PurePosixPath(n).name)), ""
    )
    beside = first and str(PurePosixPath(first).with_name(RECORD))
    record: Record = parse_record(inside[beside]()) if beside in inside else {}
    if log := log_among(
        list(inside),
        "edges" in names,
        record,
        choices,
        lambda n: column_names(inside[n](), choices),
        archive.name,
    ):
        names["edges"] = log
    if "edges" not in names:
        return read_network(inside[_only_file(archive, inside)](), choices, layers + 1)

    def table(role: Role) -> Table | None:
        if role not in names:
            return None
        return read_table(inside[names[role]](), role, choices, ours=is_ours(record), layers=layers + 1)

    edges = table("edges") if is_ours(record) else None
    raw = RawNetwork(edges) if edges else read_network(inside[names["edges"]](), choices, layers + 1)
    raw = replace(raw.with_tables(table("nodes"), table("memberships")), is_log=bool(log))
    return with_record(raw, record)


def _unpacked(archive: Source, layers: int) -> Members:
    if layers >= MOST_ARCHIVE_LAYERS:
        raise GraphalikeError(f"{archive.name}: archives are nested more than {MOST_ARCHIVE_LAYERS} deep.")
    inside = members(archive)
    if xlsx.WORKBOOK in inside or any(name.endswith(".npy") for name in inside):
        return inside
    return {name: member for name, member in inside.items() if not _CLUTTER.fullmatch(name)}


def _only_file(archive: Source, inside: Members) -> str:
    if any(name.endswith(".npy") for name in inside):
        raise GraphalikeError(
            f"{archive.name} holds arrays, not a network. If it is a model file, sample it first."
        )
    graphs = [name for name in inside if _GRAPH_FILE.fullmatch(PurePosixPath(name).name)]
    names = graphs or [name for name in inside if name.lower().endswith((".dot", ".gv"))] or list(inside)
    if len(names) != 1:
        raise GraphalikeError(
            f"{archive.name} holds {listed(names) or 'no file'}. Unpack it and give one file."
        )
    if others := [name for name in inside if name != names[0]]:
        inform(f"{archive.name}: read {names[0]}, and not {listed(others)}.")
    return names[0]
