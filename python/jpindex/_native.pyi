"""The Rust part, `python/src`. Dates and amounts go in as text, and results come out as JSON."""

from collections.abc import Callable, Iterator, Sequence
from os import PathLike
from typing import TypeAlias, final

__all__ = [
    "Answer",
    "ArrowTable",
    "Dataset",
    "Index",
    "Live",
    "__version__",
    "command",
    "fetch",
    "forget",
    "import_files",
    "imported_files",
    "language",
    "measures",
    "set_language",
]

__version__: str
_Path: TypeAlias = str | PathLike[str]

@final
class ArrowTable:
    def __arrow_c_stream__(self, requested_schema: object | None = None) -> object: ...

@final
class Answer:
    def json(self) -> str: ...
    def only(self, index: str) -> Answer: ...
    def table_paths(self) -> list[str]: ...
    def table(self, path: str) -> ArrowTable: ...
    def report(self, lang: str | None) -> str: ...
    def write(self, folder: _Path, format: str, report: bool, lang: str | None) -> None: ...

@final
class Index:
    @staticmethod
    def all() -> list[Index]: ...
    @staticmethod
    def named(name: str) -> Index: ...
    @staticmethod
    def from_file(path: _Path) -> Index: ...
    @staticmethod
    def from_keys(keys: str) -> Index: ...
    @staticmethod
    def create_file(path: _Path, like: str | None) -> Index: ...
    @staticmethod
    def changed(
        indices: Sequence[Index], file: _Path | None, rules: Sequence[tuple[str, str]]
    ) -> list[Index]: ...
    def id(self) -> str: ...
    def name(self) -> str: ...
    def rules(self) -> str: ...

@final
class Live:
    def json(self) -> str: ...
    def follow(
        self,
        ticks: Iterator[bytes],
        on_level: Callable[[str, str | None], object],
        on_skipped: Callable[[int, str], object],
    ) -> None: ...

@final
class Dataset:
    @staticmethod
    def open(folder: _Path) -> Dataset: ...
    @staticmethod
    def sample() -> Dataset: ...
    @staticmethod
    def from_frames(tables: Sequence[tuple[str, object]]) -> Dataset: ...
    def extent(self) -> tuple[str, str, int]: ...
    def write(self, folder: _Path) -> None: ...
    def with_stand_ins(self, names: Sequence[str]) -> Dataset: ...
    def on_terms(self, accept: Sequence[str], strict: bool) -> Dataset: ...
    def backtest(
        self,
        indices: Sequence[Index],
        may_leave_out: bool,
        start: str | None,
        end: str | None,
        cost: str | None,
        benchmark: Index | None,
        holdings_every: str | None,
    ) -> Answer: ...
    def review(
        self,
        index: Index,
        as_of: str | None,
        next: bool,
        paths: int | None,
        seed: int,
        fund_size: str | None,
    ) -> Answer: ...
    def flows(
        self, assets: Sequence[tuple[Index, str]], as_of: str | None, paths: int | None, seed: int
    ) -> Answer: ...
    def rebalance(
        self,
        index: Index,
        holdings: object | None,
        cash: str,
        as_of: str | None,
        after_review: bool,
        keep: Sequence[str],
        exclude: Sequence[str],
        lot: int,
        cost: str,
        min_order: str,
        max_stocks: int | None,
        tax: str,
    ) -> Answer: ...
    def sweep(
        self,
        index: Index,
        vary: Sequence[tuple[str, Sequence[str]]],
        start: str | None,
        end: str | None,
        split: str | None,
        cost: str | None,
    ) -> Answer: ...
    def explain(self, index: Index, day: str, code: str | None, start: str | None) -> str: ...
    def compare(
        self, index: Index, start: str | None, end: str | None, tolerance: float
    ) -> str: ...
    def check(self, indices: Sequence[Index]) -> str: ...
    def daily(
        self, indices: Sequence[Index], may_leave_out: bool, day: str, out: _Path, start: str | None
    ) -> str: ...
    def live(self, index: Index, day: str, start: str | None, history: _Path | None) -> Live: ...

def command(arguments: Sequence[str]) -> int: ...
def fetch(data: _Path, start: str | None, end: str | None, plan: str | None) -> str: ...
def forget(source: str, data: _Path, dry_run: bool) -> str: ...
def import_files(
    paths: Sequence[_Path],
    data: _Path,
    code: str | None,
    index: str | None,
    date: str | None,
    variant: str | None,
    closes: str | None,
    map: Sequence[tuple[str, str]],
    skip_bad_rows: bool,
    dry_run: bool,
) -> str: ...
def imported_files(data: _Path) -> str: ...
def language() -> str: ...
def measures() -> str: ...
def set_language(tag: str) -> None: ...
