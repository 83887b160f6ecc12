"""Import and fetch, which change a market folder."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from jpindex import _errors, _frames, _native
from jpindex._arguments import Code, Date, Path, day, text
from jpindex._display import Summary
from jpindex._frames import Frame
from jpindex._language import say

# The cases of one concern that its warning names.
_CASES = 10


class ImportSummary:
    """What an import did, or in a dry run would do."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields

    @property
    def files(self) -> Frame:
        """The layout that each file was taken for."""
        return _frames.of_records(self._fields["files"], "pandas", file=str, layout=str)

    @property
    def tables(self) -> Frame:
        """The rows that each table gained, changed and lost."""
        rows = self._fields["tables"]
        return _frames.of_records(rows, "pandas", table=str, added=int, changed=int, removed=int)

    @property
    def assumed(self) -> list[str]:
        """What the files left open, and how it was settled."""
        return list(self._fields["assumed"])

    @property
    def warnings(self) -> dict[str, list[str]]:
        """What to look into: for each concern, its cases."""
        return dict(self._fields["warnings"])

    def __repr__(self) -> str:
        return self._summary().text()

    def _repr_html_(self) -> str:
        return self._summary().html()

    def _summary(self) -> Summary:
        pattern = say(
            "{added} added, {changed} changed, {removed} removed",
            "{added}行を追加、{changed}行を変更、{removed}行を削除",
        )
        facts = [(rows["table"], pattern.format(**rows)) for rows in self._fields["tables"]]
        if days := self._fields.get("days"):
            facts.insert(0, (say("days", "期間"), say(" to ", "〜").join(days)))
        title = say("Rows", "行の変更") if facts else say("Nothing new.", "新しい行はありません。")
        return Summary(title, facts, notes=[*self.assumed, *self.warnings])


def _warned(answer: str) -> ImportSummary:
    summary = ImportSummary(json.loads(answer))
    paragraphs = ["\n  ".join([it, *cases[:_CASES]]) for it, cases in summary.warnings.items()]
    _errors.warn(map(_errors.in_python, paragraphs))
    return summary


def import_files(
    paths: Path | Iterable[Path],
    data: Path,
    *,
    code: Code | None = None,
    index: str | None = None,
    date: Date | None = None,
    variant: Literal["price", "total", "net"] | None = None,
    closes: str | None = None,
    map: Mapping[str, str] | None = None,
    skip_bad_rows: bool = False,
    dry_run: bool = False,
) -> ImportSummary:
    """Turns providers' and vendors' files, zip archives or folders into the market folder `data`.

    Args:
        code, index, date, variant: What a file is about, if it does not say.
        closes: `traded`, `split-adjusted` or `dividend-adjusted`, if a file does not show it.
        map: Columns to read by other names, as in `{"Last": "close"}`.
        skip_bad_rows: Import the sound rows of a file that has bad ones.
        dry_run: Change nothing.
    """
    files = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    renamed = list((map or {}).items())
    return _warned(
        _native.import_files(
            files,
            data,
            text(code),
            index,
            day(date),
            variant,
            closes,
            renamed,
            skip_bad_rows,
            dry_run,
        )
    )


def imported_files(data: Path) -> Frame:
    """The files that have been imported into a market folder."""
    rows = json.loads(_native.imported_files(data))
    return _frames.of_records(
        rows, "pandas", id=str, path=str, layouts=list, rows=int, corrected_by=str
    )


def forget(source: Path, data: Path, *, dry_run: bool = False) -> ImportSummary:
    """Takes an import back. `source` is an id from `imported_files`, or a file or a folder."""
    return _warned(_native.forget(os.fspath(source), data, dry_run))


def fetch(
    data: Path,
    *,
    start: Date | None = None,
    end: Date | None = None,
    plan: Literal["free", "light", "standard", "premium"] | None = None,
) -> ImportSummary:
    """Downloads what is new or corrected from J-Quants, and imports it into the folder `data`.

    The key is in the environment variable `JQUANTS_API_KEY`. Only the days that your plan has are
    fetched. After Ctrl-C or a failure, the next call goes on from where this one stopped.
    """
    return _warned(_native.fetch(data, day(start), day(end), plan))
