"""What every result has."""

import copy
import dataclasses
import datetime as dt
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path as FilePath
from typing import Any, Literal, NoReturn, TypeVar

from jpindex import _frames, _native
from jpindex._arguments import Path
from jpindex._display import Summary
from jpindex._errors import OutputError
from jpindex._frames import Frame, Library
from jpindex._language import Language, say

_Self = TypeVar("_Self")


@dataclasses.dataclass(frozen=True)
class Context:
    """What a result knows of the question that it answers."""

    frames: Library
    is_sample: bool
    names: Mapping[str, str]
    """Each index's name, by its id."""


class Native:
    """Something that never changes, and that lives in this process's memory."""

    def __copy__(self: _Self) -> _Self:
        return self

    def __deepcopy__(self: _Self, memo: object) -> _Self:
        return self

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            say(
                f"a {type(self).__name__} cannot be pickled. Pickle its frames, or use `write`.",
                f"{type(self).__name__} は pickle できません。"
                "データフレームか `write` を使ってください。",
            )
        )


class Result:
    """The answer to a question, with what it rests on."""

    def __init__(self, fields: dict[str, Any], context: Context) -> None:
        self._fields = fields
        self._context = context

    @property
    def caveats(self) -> Frame:
        """What the result rests on, gravest first, with a row for each case."""
        return self._records(
            self._fields["caveats"],
            name=str,
            category=str,
            index=str,
            date=dt.date,
            code=str,
            company=str,
            detail=str,
            accepted=bool,
            message=str,
            remedy=str,
        )

    def to_dict(self) -> dict[str, Any]:
        """Its fields as plain values: those of `--json`, if its command has that."""
        return copy.deepcopy(self._fields)

    def __repr__(self) -> str:
        return self._with_notes().text()

    def _repr_html_(self) -> str:
        return self._with_notes().html()

    def _summary(self) -> Summary:
        raise NotImplementedError

    def _with_notes(self) -> Summary:
        notes = [say("The results are unofficial.", "この結果は非公式です。")]
        if self._context.is_sample:
            notes.append(say("The market is a made-up sample.", "市場データは架空のサンプルです。"))
        if changed := self._fields.get("changed_rules"):
            rules = ", ".join(f"{rule}={value}" for rule, value in changed.items())
            notes.append(say(f"Under changed rules: {rules}", f"ルールの変更: {rules}"))
        caveats = [it for it in self._fields["caveats"] if not it["accepted"]]
        notes += dict.fromkeys(it["message"] for it in caveats if it["category"] != "source")
        return dataclasses.replace(self._summary(), notes=notes)

    def _title(self, subject: str) -> str:
        return f"{self._context.names[self._fields['index']]}: {subject}"

    def _records(self, records: list[dict[str, Any]] | None, /, **columns: type) -> Frame:
        return _frames.of_records(records or [], self._context.frames, **columns)

    def _date(self, name: str) -> dt.date:
        return dt.date.fromisoformat(self._fields[name])


class Report(Result, Native):
    """A result that also has the command's tables and page."""

    def __init__(self, answer: _native.Answer, fields: dict[str, Any], context: Context) -> None:
        super().__init__(fields, context)
        self._answer = answer

    def report(self, path: Path, *, lang: Language | None = None) -> None:
        """Writes the page: one HTML file that needs no network, and opens in `lang`."""
        page = self._answer.report(lang).encode()
        target = FilePath(path)
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=target.parent, prefix=".jpindex-") as folder:
                draft = FilePath(folder, "page")
                draft.write_bytes(page)
                os.replace(draft, target)
        except OSError as cause:
            raise OutputError(
                say(
                    f"{target} cannot be written: {cause.strerror}.\n  Choose another file.",
                    f"{target} に書き込めません（`{cause.strerror}`）。\n"
                    "  別のファイルを指定してください。",
                )
            ) from cause

    def write(
        self,
        out: Path,
        *,
        format: Literal["csv", "xlsx", "parquet", "json"] = "csv",
        report: bool = True,
        lang: Language | None = None,
    ) -> None:
        """Writes the result folder that the command's `--out` does: all of it, or none."""
        self._answer.write(out, format, report, lang)

    def _table(self, name: str) -> Frame:
        return _frames.to_frame(self._arrow(name), self._context.frames)

    def _optional_table(self, name: str) -> Frame | None:
        return self._table(name) if self._path(name) in self._answer.table_paths() else None

    def _arrow(self, name: str) -> _native.ArrowTable:
        return self._answer.table(self._path(name))

    def _path(self, name: str) -> str:
        return f"{self._fields['index']}/{name}"


def label(stock: Mapping[str, Any]) -> str:
    """A stock's code, and its name in the chosen language."""
    name, name_en = stock.get("name") or "", stock.get("name_en") or ""
    return f"{stock['code']} {say(name_en or name, name or name_en)}".strip()
