"""Any Polars type as plain data."""

from dataclasses import dataclass, field
from typing import Any

import polars as pl


@dataclass(frozen=True)
class StoredType:
    empty: pl.Series
    """Carries the name, and the type unless it is one that a model file's series cannot have."""
    special: str = ""
    sizes: list[int] = field(default_factory=list)
    inner: list["StoredType"] = field(default_factory=list)

    @staticmethod
    def of(name: str, dtype: Any) -> "StoredType":
        nothing = pl.Series(name, [], pl.Null)
        match dtype:
            case pl.Decimal():
                return StoredType(nothing, "Decimal", [dtype.precision or 38, dtype.scale])
            case pl.List():
                return StoredType(nothing, "List", inner=[StoredType.of("", dtype.inner)])
            case pl.Array():
                return StoredType(nothing, "Array", [dtype.size], [StoredType.of("", dtype.inner)])
            case pl.Struct():
                return StoredType(
                    nothing, "Struct", inner=[StoredType.of(f.name, f.dtype) for f in dtype.fields]
                )
            case pl.Binary() | pl.Int128() | pl.UInt128() | pl.Float16():
                return StoredType(nothing, str(dtype))
        # An Enum lists the real values, and objects have no stored form.
        known = dtype.is_numeric() or dtype.is_temporal() or dtype in (pl.Boolean, pl.Categorical, pl.Null)
        return StoredType(pl.Series(name, [], dtype if known else pl.String))

    @property
    def dtype(self) -> Any:
        match self.special:
            case "Decimal":
                return pl.Decimal(*self.sizes)
            case "List":
                return pl.List(self.inner[0].dtype)
            case "Array":
                return pl.Array(self.inner[0].dtype, self.sizes[0])
            case "Struct":
                return pl.Struct({part.empty.name: part.dtype for part in self.inner})
            case "Binary" | "Int128" | "UInt128" | "Float16":
                return getattr(pl, self.special)()
        return self.empty.dtype
