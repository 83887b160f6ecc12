"""Python's values as the text that the native module takes."""

import contextlib
import datetime as dt
import json
import numbers
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, TypeAlias, overload

from jpindex._errors import UsageError
from jpindex._language import say

Path: TypeAlias = str | os.PathLike[str]
Date: TypeAlias = str | dt.date
"""A date, or text such as "2025-06-30". A time with a zone gives its day in Tokyo."""
Number: TypeAlias = int | float | Decimal
Yen: TypeAlias = Number | str
"""An amount, or text such as "500億"."""
Code: TypeAlias = str | int
Names: TypeAlias = str | Iterable[str]

_TOKYO = dt.timezone(dt.timedelta(hours=9))


@overload
def day(value: Date) -> str: ...
@overload
def day(value: None) -> None: ...
def day(value: Date | None) -> str | None:
    if value is None:
        return None
    if hasattr(value, "astype"):
        return str(value.astype("datetime64[D]"))
    if isinstance(value, str) and ":" in value:
        # Text that is no time goes on as it is, to be refused by name.
        with contextlib.suppress(ValueError):
            value = dt.datetime.fromisoformat(value.replace("Z", "+00:00"))
    if isinstance(value, dt.datetime):
        return str((value.astimezone(_TOKYO) if value.tzinfo else value).date())
    return str(value)


def text(value: object) -> str | None:
    return None if value is None else str(value)


def texts(values: Code | Iterable[Code] | None) -> list[str]:
    """No value, one, or several. As on the command line, commas part them too."""
    if values is None:
        return []
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [part.strip() for part in str(values).split(",")]
    return [part for value in values for part in texts(value)]


def as_mapping(value: Any) -> Any:
    """A pandas series as a dict by its index. Anything else is returned as it is."""
    is_series = hasattr(value, "items") and hasattr(value, "dtype")
    return dict(value.items()) if is_series else value


def whole(name: str, value: object, least: int, most: int) -> int:
    number: Any = value
    if not isinstance(value, numbers.Real) or not least <= number <= most or number % 1:
        raise UsageError(
            say(
                f"`{name}` cannot be {value}: give a whole number from {least} to {most}",
                f"`{name}` に {value} は指定できません: {least}〜{most} の整数を指定してください",
            )
        )
    return int(number)


def as_json(value: object) -> str:
    """A rule's value, or an index's keys."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    try:
        return json.dumps(value, default=_plain, allow_nan=False)
    except (TypeError, ValueError) as cause:
        raise UsageError(
            say(
                f"a rule or a key cannot be {value!r}: give numbers, text, dates, lists or dicts",
                f"ルールやキーに {value!r} は指定できません: "
                "数値、文字列、日付、リスト、辞書のいずれかを指定してください",
            )
        ) from cause


def _plain(value: Any) -> object:
    if isinstance(value, dt.date):
        return day(value)
    if isinstance(value, Decimal):
        return float(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    return dict(value) if isinstance(value, Mapping) else list(value)
