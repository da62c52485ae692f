"""Tables in memory, as columns that the native half can take where they lie."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import _native
from ._errors import Error
from ._values import packed

if TYPE_CHECKING:
    from numpy.typing import NDArray

COLUMN_KEYS = ("x", "y", "value", "by", "series")
TIME_UNITS = ("s", "ms", "us", "ns")


class Column(NamedTuple):
    name: str
    #: Numbers or booleans; or with a `unit`, ticks since 1970; or with `names`, their codes.
    values: NDArray[Any]
    valid: NDArray[np.bool_] | None = None
    unit: str | None = None
    names: list[str] | None = None


class Asked(NamedTuple):
    """The columns that keywords name, and whether those are all that will be drawn."""

    names: list[str]
    is_all: bool

    def narrows(self, labels: list[str]) -> bool:
        for name in self.names:
            # In a file it would be a place counted from 1, which Python's users do not expect.
            if name.isdigit() and name not in labels:
                raise Error(f"no column is labelled {name}; they are {', '.join(labels[:50])}")
        return self.is_all and set(self.names) <= set(labels)


def as_table(value: Any, keywords: Mapping[str, Any]) -> _native.Table | None:
    """Only the columns that the `keywords` name are looked at, if they name x and y."""
    named = [keywords.get(key) for key in COLUMN_KEYS]
    names = [name for it in named for name in (it if isinstance(it, list) else [it]) if name]
    asked = Asked(list(dict.fromkeys(names)), all(named[:2]))
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(value, pandas.Series):
        value = value.to_frame(name="y" if value.name is None else value.name).reset_index()
    if type(value).__name__ in ("Series", "ChunkedArray"):
        raise Error("this is one column; a table is a frame, or a dict such as {'x': x, 'y': y}")
    if pandas and isinstance(value, pandas.DataFrame):
        columns = [(str(name), column) for name, column in value.items()]
        for level, name in enumerate(value.index.names):
            if name is not None or value.index.dtype.kind == "M" or "index" in names:
                columns.insert(level, (str(name or "index"), value.index.get_level_values(level)))
        return _table(columns, asked)
    if type(value).__name__ == "LazyFrame":
        value = _selected(value, value.collect_schema().names(), asked).collect()
    if hasattr(value, "__arrow_c_stream__"):
        if hasattr(value, "select") and hasattr(value, "columns"):
            value = _selected(value, getattr(value, "column_names", value.columns), asked)
        return _native.Table.from_stream(
            value.__arrow_c_stream__(), asked.names if asked.is_all else []
        )
    if isinstance(value, Mapping):
        return _table([(str(name), column) for name, column in value.items()], asked)
    if isinstance(value, np.ndarray) and value.dtype.names:
        return _table([(name, value[name]) for name in value.dtype.names], asked)
    if isinstance(value, np.ndarray):
        if value.ndim != 2 or value.shape[1] > max(len(value), 64):
            raise Error(f"a table has the shape (rows, columns), not {value.shape}")
        return _table([(str(at), column) for at, column in enumerate(value.T)], asked)
    return None


def _selected(table: Any, labels: list[str], asked: Asked) -> Any:
    return table.select(asked.names) if asked.narrows(labels) else table


def _table(columns: list[tuple[str, Any]], asked: Asked) -> _native.Table:
    made, is_narrowed = [], asked.narrows([name for name, _ in columns])
    for name, column in columns:
        try:
            made += [_column(name, column)] if name in asked.names or not is_narrowed else []
        except Error:
            # One that cannot be drawn matters only if it is asked for.
            if name in asked.names or len(columns) <= 2:
                raise
    if not made:
        raise Error("the table has no columns")
    first, *others = made
    for other in others:
        if len(other.values) != len(first.values):
            lengths = f"{len(first.values)} rows, but `{other.name}` has {len(other.values)}"
            raise Error(f"column `{first.name}` has {lengths}")
    return _native.Table(made)


def _column(name: str, column: Any) -> Column:
    dtype = getattr(column, "dtype", None)
    if type(column).__module__.startswith("pandas") and not isinstance(dtype, np.dtype):
        return _extension(name, getattr(column, "array", column))
    if hasattr(getattr(column, "type", None), "index_type"):
        # NumPy would get a value in place of each null of pyarrow's dictionaries.
        column = column.cast(column.type.value_type)
    try:
        values = np.asarray(column)
        # In a list, NumPy would make text of each NaN among text.
        is_mixed = isinstance(column, (list, tuple)) and values.dtype.kind == "U"
        values = np.array(column, object) if is_mixed else values
    except (TypeError, ValueError) as error:
        raise Error(f"column `{name}` is not an array: {error}") from None
    if values.ndim != 1:
        raise Error(f"column `{name}` must have one dimension, not the shape {values.shape}")
    valid = ~np.ma.getmaskarray(column) if hasattr(column, "filled") else None
    kind = values.dtype.kind
    if kind == "M":
        unit, step = np.datetime_data(values.dtype)
        unit = unit if unit in TIME_UNITS and step == 1 else "us"
        ticks = values.astype(f"M8[{unit}]", copy=False).view(np.int64)
        return Column(name, packed(ticks, np.int64), valid, unit)
    if kind == "m":
        values = values / np.timedelta64(1, "s")
    elif kind in "OSUT":
        return _coded(name, values if valid is None else np.where(valid, values.astype(object), ""))
    elif kind not in "biuf":
        raise Error(f"column `{name}` holds {values.dtype}, which cannot be drawn")
    is_odd = values.dtype.kind == "f" and values.itemsize not in (4, 8)
    return Column(name, packed(values, np.float64 if is_odd else values.dtype.type), valid)


def _extension(name: str, array: Any) -> Column:
    """One of pandas's own types."""
    kind = array.dtype.kind
    if hasattr(array, "codes"):
        return _categories(name, array.codes, array.categories)
    if hasattr(array, "to_timestamp"):
        return _column(name, array.to_timestamp())
    if kind in "Mm":
        return _column(name, array.to_numpy(f"{kind}8[{getattr(array.dtype, 'unit', 'ns')}]"))
    if kind in "biuf":
        values = array.to_numpy(getattr(array.dtype, "numpy_dtype", float), na_value=0)
        return _column(name, values)._replace(valid=packed(~array.isna(), np.bool_))
    return _categories(name, *array.factorize())


def _coded(name: str, values: NDArray[Any]) -> Column:
    known: dict[Any, int] = {}
    try:
        if pandas := sys.modules.get("pandas"):
            return _categories(name, *pandas.factorize(values))
        codes = [known.setdefault(value, len(known)) for value in values.tolist()]
    except TypeError:
        raise Error(f"column `{name}` holds lists or dicts, which cannot be drawn") from None
    return _categories(name, np.array(codes, np.int64), known)


def _categories(name: str, codes: NDArray[Any], names: Iterable[Any]) -> Column:
    """A code below 0 is missing, and so is an empty name."""
    valid = codes >= 0 if len(codes) and codes.min() < 0 else None
    return Column(name, packed(codes, codes.dtype.type), valid, names=list(map(_text, names)))


def _text(value: Any) -> str:
    """As a file of the table would have it."""
    if value is None or isinstance(value, float) and np.isnan(value):
        return ""
    if isinstance(value, (bool, np.bool_)):
        return str(value).lower()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
