"""A market, and the questions that it answers."""

import datetime as dt
import json
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypeVar, overload

from jpindex import _errors, _frames, _indices, _native, _ticks
from jpindex._arguments import (
    Code,
    Date,
    Names,
    Number,
    Path,
    Yen,
    as_json,
    as_mapping,
    day,
    text,
    texts,
    whole,
)
from jpindex._backtest import Backtest, Run
from jpindex._base import Context, Native, Report, Result
from jpindex._frames import Library, Table
from jpindex._indices import Index, Rules
from jpindex._language import say
from jpindex._reports import Flows, Orders, Review, Sweep
from jpindex._results import Check, Comparison, DayMove, Live, Publication, StockHistory

_Result = TypeVar("_Result", bound=Result)
_Report = TypeVar("_Report", bound=Report)
_MILLION = 1_000_000


class Market(Native):
    """A market's tables, checked and held in memory. Its methods are the command's questions.

    Give each table by its name, as a pandas, polars or pyarrow table: `prices`, and any of
    `shares`, `memberships`, `dividends`, `forecasts`, `financials`, `events`, `securities`,
    `scores`, `published_levels`, `published_weights`, `tradable_caps`, `overrides` and `calendar`.
    They get the checks and the spellings that files get. `frames="polars"` makes the results'
    tables polars frames.

    An `index` is a built-in id such as "topix-hd40", an index file's path, or a dict of its keys.
    Every question also takes:

        rules: Changed rules, as in `{"count": 30, "cap": "4%"}`, or the path of a file of them.
        stand_in: Estimates that fill gaps in the data, as in "size-rank".
        accept: Caveats that you have checked, as in "price-jump:7203:2025-06-30".
        strict: Refuse a result whose data have a gap or look wrong.
    """

    def __init__(self, *, frames: Library = "pandas", **tables: Table) -> None:
        given = [
            (name, _frames.as_stream(name, it)) for name, it in tables.items() if it is not None
        ]
        self._hold(_native.Dataset.from_frames(given), frames, is_sample=False)

    def _hold(self, data: _native.Dataset, frames: Library, is_sample: bool) -> "Market":
        self._data = data
        self._frames = _frames.library(frames)
        self._is_sample = is_sample
        # Filling gaps copies the market, so the last copy is kept for the next question.
        self._filled: tuple[list[str], _native.Dataset] = ([], data)
        return self

    def __repr__(self) -> str:
        first, last, stocks = self._data.extent()
        kind = (
            say("Made-up sample", "架空のサンプル")
            if self._is_sample
            else say("Market", "市場データ")
        )
        return say(
            f"{kind}: {stocks} stocks, {first} to {last}", f"{kind}: {stocks}銘柄、{first}〜{last}"
        )

    def write(self, folder: Path) -> None:
        """Writes the tables to a new or empty folder, which `open` and the command can read.

        It writes no `accepted.csv`.
        """
        self._data.write(folder)

    @overload
    def backtest(  # type: ignore[overload-overlap]
        self,
        index: Index,
        *,
        start: Date | None = None,
        end: Date | None = None,
        cost: Number | None = None,
        benchmark: Index | None = None,
        holdings_every: Literal["day", "month"] | None = None,
        rules: Rules = None,
        stand_in: Names = (),
        accept: Names = (),
        strict: bool = False,
    ) -> Run: ...
    @overload
    def backtest(
        self,
        index: Iterable[Index] | None = None,
        *,
        start: Date | None = None,
        end: Date | None = None,
        cost: Number | None = None,
        benchmark: Index | None = None,
        holdings_every: Literal["day", "month"] | None = None,
        rules: Rules = None,
        stand_in: Names = (),
        accept: Names = (),
        strict: bool = False,
    ) -> Backtest: ...
    def backtest(
        self,
        index: Index | Iterable[Index] | None = None,
        *,
        start: Date | None = None,
        end: Date | None = None,
        cost: Number | None = None,
        benchmark: Index | None = None,
        holdings_every: Literal["day", "month"] | None = None,
        rules: Rules = None,
        stand_in: Names = (),
        accept: Names = (),
        strict: bool = False,
    ) -> Run | Backtest:
        """Calculates one index, a list of them, or with none each that the data allow.

        Args:
            start, end: The days of the first and last level. The default is the widest that works.
            cost: Adds the total return after paying these basis points on each trade.
            benchmark: Sets each index against this one, and explains the difference.
            holdings_every: Adds the history of the holdings.
        """
        indices = _indices.under(index, rules)
        against = None if benchmark is None else _indices.read(benchmark)
        answer = self._on(stand_in, accept, strict).backtest(
            indices, index is None, day(start), day(end), text(cost), against, holdings_every
        )
        backtest = self._report(Backtest, answer, indices)
        return backtest[indices[0].id()] if _indices.is_one(index) else backtest

    def review(
        self,
        index: Index,
        *,
        as_of: Date | None = None,
        next: bool = False,
        odds: bool = False,
        paths: int = 2000,
        seed: int = 1,
        fund_size: Yen | None = None,
        rules: Rules = None,
        stand_in: Names = (),
        accept: Names = (),
        strict: bool = False,
    ) -> Review:
        """Says who joins and who leaves at the coming review.

        Args:
            as_of: Uses only what was known on this day. The default is the last priced day.
            next: If a review is pending, previews the one after it.
            odds: Gives each stock's chance of being in, on `paths` simulations from `seed`.
            fund_size: Lists the trades of a tracking fund of this size.
        """
        chosen = _indices.one(index, rules)
        answer = self._on(stand_in, accept, strict).review(
            chosen, day(as_of), next, *_simulation(odds, paths, seed), text(fund_size)
        )
        return self._report(Review, answer, [chosen])

    def flows(
        self,
        assets: Mapping[Any, Yen] | Iterable[tuple[Index, Yen]],
        *,
        as_of: Date | None = None,
        odds: bool = False,
        paths: int = 2000,
        seed: int = 1,
        rules: Rules = None,
        stand_in: Names = (),
        accept: Names = (),
        strict: bool = False,
    ) -> Flows:
        """Says what the funds that track some indices must buy and sell, and when.

        Args:
            assets: The yen that track each index, as in `{"topix": "110兆"}`, or as pairs.
            as_of, odds, paths, seed: As for `review`.
        """
        assets = as_mapping(assets)
        pairs = list(assets.items() if isinstance(assets, Mapping) else assets)
        indices = _indices.under([index for index, _ in pairs], rules)
        if len(indices) < len(pairs):
            raise _errors.UsageError(
                say(
                    "`assets` names an index twice. Give it once, with the sum of its assets.",
                    "`assets` に同じ指数が2回あります。"
                    "連動資産額を合計して、1回で指定してください。",
                )
            )
        amounts = [(index, str(yen)) for index, (_, yen) in zip(indices, pairs, strict=True)]
        data = self._on(stand_in, accept, strict)
        return self._report(
            Flows, data.flows(amounts, day(as_of), *_simulation(odds, paths, seed)), indices
        )

    def rebalance(
        self,
        index: Index,
        *,
        holdings: Mapping[Any, int] | Path | Table | None = None,
        cash: Yen = 0,
        as_of: Date | None = None,
        after_review: bool = False,
        keep: Code | Iterable[Code] = (),
        exclude: Code | Iterable[Code] = (),
        lot: int = 100,
        cost: Number = 10,
        min_order: Yen = 0,
        max_stocks: int | None = None,
        tax: Number = 20.315,
        rules: Rules = None,
        stand_in: Names = (),
        accept: Names = (),
        strict: bool = False,
    ) -> Orders:
        """Finds the whole-lot orders that bring an account closest to an index.

        Args:
            holdings: Shares by code, a table of `code` and `shares`, or a broker's file.
            cash: The yen to invest. A negative amount is a withdrawal.
            as_of: Uses this day's closes. The default is the last priced day.
            after_review: Tracks the coming review's basket, and not today's.
            keep, exclude: Holdings to leave alone, and stocks never to buy.
            lot, min_order, max_stocks: The shares in a lot, the least yen of an order, and the
                most stocks to hold.
            cost, tax: A trade's cost in basis points, and the tax on dividends in percent.
        """
        chosen = _indices.one(index, rules)
        answer = self._on(stand_in, accept, strict).rebalance(
            chosen,
            _frames.holdings(holdings),
            str(cash),
            day(as_of),
            after_review,
            texts(keep),
            texts(exclude),
            whole("lot", lot, 1, _MILLION),
            str(cost),
            str(min_order),
            None if max_stocks is None else whole("max_stocks", max_stocks, 1, _MILLION),
            str(tax),
        )
        return self._report(Orders, answer, [chosen])

    def sweep(
        self,
        index: Index,
        vary: Mapping[str, Iterable[Any]],
        *,
        start: Date | None = None,
        end: Date | None = None,
        split: Date | None = None,
        cost: Number | None = None,
        rules: Rules = None,
        stand_in: Names = (),
        accept: Names = (),
        strict: bool = False,
    ) -> Sweep:
        """Runs an index under each combination of some rules' values. Ctrl-C stops it.

        Args:
            vary: Each rule's values, as in `{"count": [30, 40, 50]}`.
            split: Also gives each combination's figures and rank before this day, and after it.
            start, end, cost: As for `backtest`.
        """
        chosen = _indices.one(index, rules)
        variations = []
        for rule, values in vary.items():
            is_one = isinstance(values, str) or not isinstance(values, Iterable)
            variations.append((rule, [as_json(it) for it in ([values] if is_one else values)]))
        answer = self._on(stand_in, accept, strict).sweep(
            chosen, variations, day(start), day(end), day(split), text(cost)
        )
        return self._report(Sweep, answer, [chosen])

    @overload
    def explain(
        self,
        index: Index,
        date: Date,
        *,
        code: None = None,
        start: Date | None = None,
        rules: Rules = None,
        stand_in: Names = (),
        accept: Names = (),
        strict: bool = False,
    ) -> DayMove: ...
    @overload
    def explain(
        self,
        index: Index,
        date: Date,
        *,
        code: Code,
        start: Date | None = None,
        rules: Rules = None,
        stand_in: Names = (),
        accept: Names = (),
        strict: bool = False,
    ) -> StockHistory: ...
    def explain(
        self,
        index: Index,
        date: Date,
        *,
        code: Code | None = None,
        start: Date | None = None,
        rules: Rules = None,
        stand_in: Names = (),
        accept: Names = (),
        strict: bool = False,
    ) -> DayMove | StockHistory:
        """Says why the index moved on a day or, with `code`, why that stock is in or out."""
        chosen = _indices.one(index, rules)
        answer = self._on(stand_in, accept, strict).explain(
            chosen, day(date), text(code), day(start)
        )
        if code is None:
            return self._result(DayMove, json.loads(answer), [chosen])
        return self._result(StockHistory, json.loads(answer), [chosen])

    def compare(
        self,
        index: Index,
        *,
        start: Date | None = None,
        end: Date | None = None,
        tolerance: float = 10.0,
        rules: Rules = None,
        stand_in: Names = (),
        accept: Names = (),
        strict: bool = False,
    ) -> Comparison:
        """Sets the calculation against the published levels and weights.

        `tolerance` is in basis points. A wider gap raises nothing: see `within_tolerance`.
        """
        chosen = _indices.one(index, rules)
        answer = self._on(stand_in, accept, strict).compare(chosen, day(start), day(end), tolerance)
        return self._result(Comparison, json.loads(answer), [chosen])

    def check(
        self,
        index: Index | Iterable[Index] | None = None,
        *,
        rules: Rules = None,
        stand_in: Names = (),
        accept: Names = (),
    ) -> Check:
        """Says which indices the data can support, what is missing, and what looks wrong.

        Faults are its result, so it neither warns of them nor takes `strict`.
        """
        indices = _indices.under(index, rules)
        answer = self._on(stand_in, accept, False).check(indices)
        return Check(json.loads(answer), self._context(indices))

    def daily(
        self,
        index: Index | Iterable[Index] | None = None,
        *,
        date: Date,
        out: Path = "out",
        start: Date | None = None,
        rules: Rules = None,
        stand_in: Names = (),
        accept: Names = (),
        strict: bool = False,
    ) -> Publication:
        """Publishes a day's close in the folder `out`, whose history is never restated.

        Missed days are caught up. `start` is the first day of a new history.
        """
        indices = _indices.under(index, rules)
        data = self._on(stand_in, accept, strict)
        fields = json.loads(data.daily(indices, index is None, day(date), out, day(start)))
        _errors.warn(filter(None, (it["corrections"] for it in fields["indices"])))
        return self._result(Publication, fields, indices)

    def live(
        self,
        index: Index,
        date: Date,
        ticks: _ticks.Ticks,
        *,
        on_level: Callable[[dt.time, float | None], object] | None = None,
        start: Date | None = None,
        history: Path | None = None,
        rules: Rules = None,
        stand_in: Names = (),
        accept: Names = (),
        strict: bool = False,
    ) -> Live:
        """Follows an index through a day.

        Args:
            ticks: `time`, `code`, `price` and any `kind`, as a table, a CSV file or its lines.
            on_level: Is called with each level as soon as it is due.
            history: Goes on from the levels that `daily` published in this folder.
        """
        chosen = _indices.one(index, rules)
        opened = self._on(stand_in, accept, strict).live(chosen, day(date), day(start), history)
        caveats, is_indicative = json.loads(opened.json())
        _errors.warn(_errors.describe(caveats))
        fields = {"index": chosen.id(), "date": day(date), "is_indicative": is_indicative}
        fields |= {"caveats": caveats} | _ticks.follow(opened, ticks, on_level)
        return Live(fields, self._context([chosen]))

    def _on(self, stand_in: Names, accept: Names, strict: bool) -> _native.Dataset:
        names = texts(stand_in)
        filled_with, data = self._filled
        if not names:
            data = self._data
        elif names != filled_with:
            data = self._data.with_stand_ins(names)
            self._filled = (names, data)
        return data.on_terms(texts(accept), strict)

    def _context(self, indices: list[_native.Index]) -> Context:
        return Context(self._frames, self._is_sample, {it.id(): it.name() for it in indices})

    def _result(
        self, kind: type[_Result], fields: dict[str, Any], indices: list[_native.Index]
    ) -> _Result:
        _errors.warn(_errors.describe(fields["caveats"]))
        return kind(fields, self._context(indices))

    def _report(
        self, kind: type[_Report], answer: _native.Answer, indices: list[_native.Index]
    ) -> _Report:
        fields = json.loads(answer.json())
        _errors.warn(_errors.describe(fields["caveats"]))
        return kind(answer, fields, self._context(indices))


def open(folder: Path, *, frames: Library = "pandas") -> Market:
    """Reads a market folder. Later questions read nothing again."""
    return Market.__new__(Market)._hold(_native.Dataset.open(folder), frames, is_sample=False)


def sample(*, frames: Library = "pandas") -> Market:
    """The made-up sample market, on which every built-in index runs."""
    return Market.__new__(Market)._hold(_native.Dataset.sample(), frames, is_sample=True)


def _simulation(odds: bool, paths: int, seed: int) -> tuple[int | None, int]:
    count = whole("paths", paths, 1, _MILLION)
    return count if odds else None, whole("seed", seed, 0, 2**64 - 1)
