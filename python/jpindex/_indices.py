"""Indices and their rules, which need no market."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path as FilePath
from typing import Any, TypeAlias

from jpindex import _frames, _native
from jpindex._arguments import Path, as_json, as_mapping
from jpindex._errors import UsageError
from jpindex._frames import Frame, Library
from jpindex._language import say

Index: TypeAlias = Path | Mapping[str, Any]
"""A built-in index's id, an index file's path, or a dict with an index file's keys."""
Rules: TypeAlias = Mapping[str, Any] | Path | None
"""Changed rules, as in `{"cap": "4%"}`, or the path of a file of them."""


def read(index: Index) -> _native.Index:
    if isinstance(index, Mapping):
        return _native.Index.from_keys(as_json(_without_none(index)))
    if isinstance(index, str) and not index.lower().endswith(".toml"):
        return _native.Index.named(index)
    if isinstance(index, str | os.PathLike):
        return _native.Index.from_file(index)
    raise UsageError(
        say(
            f"an index cannot be {index!r}: give an id, an index file's path or a dict of its keys",
            f"指数に {index!r} は指定できません: "
            "id、指数ファイルのパス、辞書のいずれかにしてください",
        )
    )


def _without_none(keys: Any) -> Any:
    if isinstance(keys, Mapping):
        return {key: _without_none(value) for key, value in keys.items() if value is not None}
    return [_without_none(item) for item in keys] if isinstance(keys, list) else keys


def is_one(indices: object) -> bool:
    return isinstance(indices, str | os.PathLike | Mapping)


def under(indices: Index | Iterable[Index] | None, rules: Rules) -> list[_native.Index]:
    """One index, several, or with `None` all that are built in, under some changed rules."""
    if indices is None:
        chosen = _native.Index.all()
    elif isinstance(indices, str | Mapping) or not isinstance(indices, Iterable):
        chosen = [read(indices)]
    else:
        chosen = [read(index) for index in indices]
    if isinstance(rules := as_mapping(rules), Mapping):
        changes = [(rule, as_json(value)) for rule, value in rules.items()]
        return _native.Index.changed(chosen, None, changes)
    return _native.Index.changed(chosen, rules, [])


def one(index: Index, rules: Rules) -> _native.Index:
    return under([index], rules)[0]


def rules(index: Index, *, rules: Rules = None) -> dict[str, dict[str, Any]]:
    """Each of an index's rules by name, with its `value`, its `default` and its `meaning`."""
    return {rule.pop("name"): rule for rule in json.loads(one(index, rules).rules())["rules"]}


def measures(*, frames: Library = "pandas") -> Frame:
    """The measures that an index of your own can screen, rank or weight by."""
    rows = json.loads(_native.measures())
    return _frames.of_records(rows, _frames.library(frames), name=str, label=str, definition=str)


def new(path: Path, *, like: str | None = None) -> FilePath:
    """Writes a commented index file to edit, and returns its path, which ends in `.toml`.

    `like` is a built-in index or an example to start from. A file that is there is not replaced.
    """
    file = FilePath(path)
    if file.suffix.lower() != ".toml":
        file = file.with_name(f"{file.name}.toml")
    _native.Index.create_file(file, like)
    return file
