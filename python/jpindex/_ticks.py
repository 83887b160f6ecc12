"""A day's ticks, as the stream of CSV that the engine follows."""

import datetime as dt
import math
import os
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias

from jpindex import _frames, _native
from jpindex._arguments import Path
from jpindex._errors import InputError, in_python, warn
from jpindex._frames import Table
from jpindex._language import say

Ticks: TypeAlias = Path | Iterable[str] | Iterable[bytes] | Table


def follow(
    opened: _native.Live, ticks: Ticks, on_level: Callable[[dt.time, float | None], object] | None
) -> dict[str, Any]:
    """The day's `levels`, and the lines that were `skipped`."""
    levels = []
    skipped = []

    def hear(time_text: str, level_text: str | None) -> None:
        time = dt.time.fromisoformat(time_text)
        level = None if level_text is None else float(level_text)
        levels.append({"time": time_text, "level": level})
        if on_level is not None:
            on_level(time, level)

    opened.follow(
        _chunks(ticks),
        hear,
        lambda line, why: skipped.append({"line": line, "reason": in_python(why)}),
    )
    if count := len(skipped):
        warn(
            [
                say(
                    f"{count} lines of ticks were skipped: see `skipped`.",
                    f"ティックを{count}行読み飛ばしました。`skipped` を確認してください。",
                )
            ]
        )
    return {"levels": levels, "skipped": skipped}


def _chunks(ticks: Ticks) -> Iterator[bytes]:
    if isinstance(ticks, str | os.PathLike):
        yield from _of_file(ticks)
    elif hasattr(ticks, "columns") or hasattr(ticks, "__arrow_c_stream__"):
        yield from _of_table(ticks)
    else:
        for line in ticks:
            yield (line.encode() if isinstance(line, str) else line).rstrip(b"\r\n") + b"\n"


def _of_file(path: Path) -> Iterator[bytes]:
    try:
        with open(path, "rb") as file:
            yield from file
    except OSError as cause:
        raise InputError(
            say(
                f"{path} cannot be read: {cause.strerror}.\n  Check `ticks`.",
                f"{path} を読み込めません（`{cause.strerror}`）。\n  `ticks` を確認してください。",
            )
        ) from cause


def _of_table(table: Table) -> Iterator[bytes]:
    import pyarrow as pa

    arrow = pa.table(_frames.as_stream("ticks", table))
    yield _line(arrow.column_names)
    for batch in arrow.to_batches(max_chunksize=1 << 16):
        rows = zip(*(column.to_pylist() for column in batch.columns), strict=True)
        yield b"".join(map(_line, rows))


def _line(cells: Iterable[object]) -> bytes:
    def cell(value: object) -> str:
        is_empty = value is None or (isinstance(value, float) and math.isnan(value))
        text = "" if is_empty else _frames.as_text(value)
        return " ".join(text.replace('"', "'").splitlines())

    return (",".join(f'"{cell(value)}"' for value in cells) + "\n").encode()
