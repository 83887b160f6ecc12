"""Tables in and out. Everything crosses as Arrow."""

import contextlib
import datetime as dt
import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias

from jpindex._arguments import Path, as_mapping
from jpindex._errors import UsageError
from jpindex._language import say

Frame: TypeAlias = Any
"""A pandas frame, or a polars frame if the market was made with `frames="polars"`."""
Library: TypeAlias = Literal["pandas", "polars"]
Table: TypeAlias = Any
"""A pandas, polars or pyarrow table, or anything else with Arrow's stream interface."""

# The reader takes this for the day, unless a column is.
_DATE_INDEX = "(date index)"

# pandas and pyarrow are imported where they are used, so that the command starts without them.


def library(name: Library) -> Library:
    if name not in ("pandas", "polars"):
        raise UsageError(
            say(
                f'`frames` cannot be {name!r}: give "pandas" or "polars"',
                f'`frames` に {name!r} は指定できません: "pandas" か "polars" を指定してください',
            )
        )
    return name


def as_stream(name: str, table: Table) -> object:
    """A table as something with `__arrow_c_stream__`."""
    origins = {kind.__module__.partition(".")[0] for kind in type(table).__mro__}
    if "pandas" in origins and hasattr(table, "reset_index"):
        return _from_pandas(table)
    if "polars" in origins and hasattr(table, "lazy"):
        import polars as pl

        # Arrow has no 128-bit integer, and its reader refuses polars' column of nothing.
        return (
            table.lazy()
            .with_columns(pl.selectors.by_dtype(pl.Null, pl.Int128).cast(pl.String))
            .collect()
        )
    if hasattr(table, "__arrow_c_stream__"):
        return table
    kind = type(table).__name__
    raise UsageError(
        say(
            f"`{name}` is a {kind}, which is no table. Give a pandas, polars or pyarrow table.",
            f"`{name}` は {kind} で、テーブルではありません。"
            "pandas、polars、pyarrow のテーブルを指定してください。",
        )
    )


def _from_pandas(frame: Any) -> object:
    import pandas as pd
    import pyarrow as pa

    if isinstance(frame, pd.Series):
        frame = frame.to_frame()
    names = [str(column) for column in frame.columns]
    columns = [frame.iloc[:, at] for at in range(len(names))]
    for at, label in enumerate(frame.index.names):
        level = frame.index.get_level_values(at)
        if label is None and level.inferred_type in ("date", "datetime", "datetime64", "period"):
            label = _DATE_INDEX
        if label is not None and str(label).lower() not in map(str.lower, names):
            names.append(str(label))
            columns.append(pd.Series(level))
    return pa.table([_column(column) for column in columns], names=names)


def _column(column: Any) -> object:
    import pandas as pd
    import pyarrow as pa

    if (
        isinstance(column.dtype, pd.CategoricalDtype)
        and column.cat.categories.inferred_type != "string"
    ):
        column = column.astype(object)
    is_object = column.dtype == object and pd.api.types.infer_dtype(column) != "string"
    if not is_object and not isinstance(column.dtype, pd.PeriodDtype):
        with contextlib.suppress(pa.ArrowException, TypeError):
            return pa.array(column, from_pandas=True)
    # Arrow would give mixed cells one type, and so lose a time's zone or take True for 1.
    cells = zip(column, column.isna(), strict=True)
    return pa.array([None if is_empty else as_text(cell) for cell, is_empty in cells], pa.string())


def as_text(cell: object) -> str:
    """A cell as a file would spell it."""
    return cell.isoformat() if isinstance(cell, dt.date | dt.time) else str(cell)


def to_frame(table: object, frames: Library) -> Frame:
    if frames == "polars":
        import polars as pl

        return pl.DataFrame(table)  # type: ignore[arg-type, unused-ignore]
    import pandas as pd
    import pyarrow as pa

    # A rank that some rows lack stays a whole number.
    nullable = {pa.int64(): pd.Int64Dtype()}
    return pa.table(table).to_pandas(date_as_object=False, types_mapper=nullable.get)


def of_records(records: Iterable[Mapping[str, Any]], frames: Library, **columns: type) -> Frame:
    """Some fields of JSON's records. Each column has its type even if there are no rows."""
    import pyarrow as pa

    types = {
        bool: pa.bool_(),
        dt.date: pa.date32(),
        dt.time: pa.time64("us"),
        float: pa.float64(),
        int: pa.int64(),
        list: pa.list_(pa.string()),
        str: pa.string(),
    }
    rows = list(records)
    arrays = {}
    for name, kind in columns.items():
        values = [row.get(name) for row in rows]
        if kind is dt.date or kind is dt.time:
            values = [value and kind.fromisoformat(value) for value in values]
        arrays[name] = pa.array(values, types[kind])
    return to_frame(pa.table(arrays), frames)


def holdings(held: Mapping[Any, int] | Path | Table | None) -> object:
    """An account's holdings, as a file's path or a stream."""
    import pyarrow as pa

    if held is None or isinstance(held, str | os.PathLike):
        return held
    if isinstance(held := as_mapping(held), Mapping):
        columns = {"code": held.keys(), "shares": held.values()}
        return pa.table({name: pa.array(map(str, it), pa.string()) for name, it in columns.items()})
    return as_stream("holdings", held)
