"""Write and read the zip itself. Nothing in it is ever executed or unpickled."""

import io
import json
import math
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile, ZipInfo

import numpy as np
import polars as pl
from numpy.typing import NDArray

from graphalike.io import check_file, replacing_file
from graphalike.io.storage.failures import StorageError
from graphalike.io.storage.places import Address, Place, head, place_of
from graphalike.io.storage.url import Url
from graphalike.models.contract import Contract
from graphalike.models.storage.plain_data import from_data, to_data
from graphalike.runtime.errors import GraphalikeError
from graphalike.version import __version__

FORMAT = "graphalike-model"
FORMAT_VERSION = 2
HEADER = "model.json"

MOST_HEADER_BYTES = 2**28
MOST_BYTES = 2**33
MOST_MEMBERS = 200_000

DAMAGE = (
    *(BadZipFile, zlib.error, EOFError, RuntimeError, pl.exceptions.PolarsError),
    *(ArithmeticError, AttributeError, LookupError, TypeError, ValueError),
)


@contextmanager
def model_file(path: str | PathLike[str], *, overwrite: bool) -> Iterator[Callable[[Contract[Any]], None]]:
    """Yield a function that saves a model. A path that cannot be written is refused before a long fit."""
    check_file(path, overwrite=overwrite, is_ours=is_model_file)

    def save(model: Contract[Any]) -> None:
        model.require_fitted()
        with replacing_file(path, overwrite=overwrite, is_ours=is_model_file) as temporary:
            temporary.write_bytes(to_bytes(model))

    yield save


def is_model_file(path: Address) -> bool:
    place = place_of(path)
    try:
        # The first bytes spare the download of a network.
        if isinstance(place, Url) and ((place.can_list() and place.is_dir()) or head(place, 2) != b"PK"):
            return False
        with ZipFile(seekable(place)) as archive, archive.open(HEADER) as header:
            return FORMAT.encode() in header.read(100)
    except StorageError:
        raise
    except (OSError, *DAMAGE):
        return False


def seekable(file: Place) -> Path | io.BytesIO:
    return io.BytesIO(file.read_bytes()) if isinstance(file, Url) else file


def to_bytes(model: Contract[Any]) -> bytes:
    arrays: list[NDArray[Any]] = []
    header = {"format": FORMAT, "format_version": FORMAT_VERSION, "version": __version__, "model": model.name}
    try:
        text = json.dumps(header | to_data(model, arrays))
    except TypeError as error:
        raise GraphalikeError(f"This {model.name} model cannot be saved: {error}.") from None
    content = io.BytesIO()
    with ZipFile(content, "w") as archive:  # a bare ZipInfo has a fixed date, so the bytes repeat
        archive.writestr(ZipInfo(HEADER), text, ZIP_DEFLATED)
        for index, array in enumerate(arrays):
            stored = io.BytesIO()
            np.save(stored, np.asarray(array, order="C"), allow_pickle=False)
            archive.writestr(ZipInfo(_member(index)), stored.getvalue(), ZIP_DEFLATED)
    return content.getvalue()


def from_file(file: Path | io.BytesIO, *, fitted: bool = True) -> Contract[Any]:
    with ZipFile(file) as archive:
        _require_within_limits(archive)
        header = json.loads(archive.read(HEADER))
        if header["format"] != FORMAT:
            raise ValueError("it has another format")
        if header["format_version"] > FORMAT_VERSION:
            raise GraphalikeError(
                f"This model file has format version {header['format_version']}, newer than the "
                f"{FORMAT_VERSION} that graphalike {__version__} reads. Upgrade graphalike."
            )
        count = sum(name.startswith("arrays/") and name.endswith(".npy") for name in archive.namelist())
        arrays = [_array(archive.read(_member(index))) for index in range(count)]
    model: Contract[Any] = from_data(header, Contract, arrays)
    if fitted:
        model.require_fitted()
    return model


def _member(index: int) -> str:
    return f"arrays/{index}.npy"


def _require_within_limits(archive: ZipFile) -> None:
    members = archive.infolist()
    if (
        len(members) > MOST_MEMBERS
        or sum(member.file_size for member in members) > MOST_BYTES
        or archive.getinfo(HEADER).file_size > MOST_HEADER_BYTES
    ):
        raise GraphalikeError(
            f"A model file unpacks to at most {MOST_BYTES >> 30} GiB in {MOST_MEMBERS:,} members, with "
            f"{MOST_HEADER_BYTES >> 20} MiB of JSON. This one is past that, so it is probably not a model."
        )


def _array(content: bytes) -> NDArray[Any]:
    """The declared shape is checked against the bytes present before anything is allocated for it."""
    stored = io.BytesIO(content)
    if np.lib.format.read_magic(stored) != (1, 0):
        raise ValueError("an array has an unknown layout")
    shape, _, dtype = np.lib.format.read_array_header_1_0(stored)
    if dtype.kind not in "iufb" or math.prod(shape) * dtype.itemsize != len(content) - stored.tell():
        raise ValueError("an array does not match its header")
    stored.seek(0)
    array: NDArray[Any] = np.load(stored, allow_pickle=False)
    return array.astype(dtype.newbyteorder("="), copy=False)
