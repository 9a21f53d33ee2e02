"""Write tables to a database, whole or not at all."""

from collections.abc import Callable, Iterable, Iterator, Mapping

import polars as pl

from graphalike.io.record import Record
from graphalike.io.storage.places import Address
from graphalike.network import Schema


def check_target(address: Address, format: str, *, overwrite: bool, extras: Iterable[str] = ()) -> None:
    raise NotImplementedError


def write_database(
    schema: Schema,
    chunks: Callable[[str], Iterator[pl.DataFrame]],
    address: Address,
    format: str,
    *,
    overwrite: bool,
    record: Record,
    extras: Mapping[str, str] | None,
) -> Record:
    raise NotImplementedError
