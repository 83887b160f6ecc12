"""The results of a backtest."""

import json
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal

from jpindex import _display, _frames
from jpindex._base import Report
from jpindex._display import Summary, percent
from jpindex._errors import UsageError
from jpindex._frames import Frame
from jpindex._language import say

if TYPE_CHECKING:
    import pandas as pd

_VARIANTS = {
    "price": "配当なし",
    "total": "配当込み",
    "net": "税引後配当込み",
    "total_after_cost": "コスト控除後",
}


class Run(Report):
    """One index through a backtest. Its tables have the columns of the command's files."""

    @property
    def levels(self) -> Frame:
        """Each day's price, total and net level, with the market value and the bases."""
        return self._table("levels")

    @property
    def reviews(self) -> Frame:
        """Each review's decision on each stock, with its reason and its figures."""
        return self._table("reviews")

    @property
    def refills(self) -> Frame:
        """The same for additions between reviews."""
        return self._table("refills")

    @property
    def adjustments(self) -> Frame:
        """Each change to the index shares, with its cause."""
        return self._table("adjustments")

    @property
    def dividends(self) -> Frame:
        """Each dividend that the total return counts."""
        return self._table("dividends")

    @property
    def holdings(self) -> Frame:
        """The members and their weights on the last day."""
        return self._table("holdings")

    @property
    def holdings_history(self) -> Frame | None:
        """The members through time, if `holdings_every` was given."""
        return self._optional_table("holdings_history")

    @property
    def attribution(self) -> Frame | None:
        """Where the excess return came from, if a `benchmark` was given."""
        return self._optional_table("attribution")

    @property
    def performance(self) -> Frame:
        """The return and risk of each variant, as fractions, and after any `cost`."""
        return self._records(
            self._performance(),
            variant=str,
            total_return=float,
            annual_return=float,
            volatility=float,
            drawdown=float,
        )

    @property
    def turnover(self) -> float:
        """One-way turnover: annualised, or the whole span's if that is under a year."""
        return float(self._fields["turnover"])

    @property
    def dividend_yield(self) -> float:
        """The dividends received, over the same time as `turnover`."""
        return float(self._fields["dividend_yield"])

    @property
    def relative(self) -> dict[str, Any] | None:
        """Excess return, tracking error, beta and active share, if a `benchmark` was given."""
        relative = self._fields.get("relative")
        return None if relative is None else dict(relative)

    def returns(
        self, variant: Literal["price", "total", "net", "total_after_cost"] = "total"
    ) -> "pd.Series[float]":
        """Each day's return after the first, as the pandas series that QuantStats takes."""
        levels = _frames.to_frame(self._arrow("levels"), "pandas").set_index("date")
        known = [it for it in _VARIANTS if it in levels and levels[it].notna().all()]
        if variant not in known:
            raise UsageError(
                say(
                    f"this run has no variant `{variant}`. It has: {', '.join(known)}.",
                    f"この計算に `{variant}` はありません。選択肢: {'、'.join(known)}。",
                )
            )
        returns: pd.Series[float] = levels[variant].pct_change().iloc[1:]
        return returns.rename(self._fields["index"])

    def _performance(self) -> list[dict[str, Any]]:
        rows = list(self._fields["performance"])
        if after_cost := self._fields.get("performance_after_cost"):
            rows.append(after_cost | {"variant": "total_after_cost"})
        return rows

    def _by_day(self, variant: str) -> dict[str, float]:
        import pyarrow as pa

        levels = pa.table(self._arrow("levels"))
        pairs = zip(levels["date"].to_pylist(), levels[variant].to_pylist(), strict=True)
        return {str(day): level for day, level in pairs if level is not None}

    def _figures(self, variant: str) -> str:
        figures = next(it for it in self._performance() if it["variant"] == variant)
        whole, annual = percent(figures["total_return"]), percent(figures["annual_return"])
        risk, fall = percent(figures["volatility"]), percent(figures["drawdown"])
        return say(
            f"return {whole}, annualised {annual}, volatility {risk}, largest drawdown {fall}",
            f"騰落率 {whole}、年率 {annual}、ボラティリティ {risk}、最大ドローダウン {fall}",
        )

    def _summary(self) -> Summary:
        variants = [it["variant"] for it in self._performance()]
        series = {say(it, _VARIANTS[it]): self._by_day(it) for it in variants}
        days = list(self._by_day("price"))
        facts = [(say(it, _VARIANTS[it]), self._figures(it)) for it in variants]
        if relative := self.relative:
            excess, error = percent(relative["excess_return"]), percent(relative["tracking_error"])
            benchmark = relative["benchmark"]
            figures = say(
                f"excess return {excess}, tracking error {error}",
                f"超過リターン {excess}、トラッキングエラー {error}",
            )
            facts.append((say(f"against {benchmark}", f"{benchmark} との比較"), figures))
        return Summary(
            self._title(say(f"{days[0]} to {days[-1]}", f"{days[0]}〜{days[-1]}")),
            facts,
            _display.lines(say("Level", "指数値"), days, series),
        )


class Backtest(Report, Mapping[str, Run]):
    """Several indices over the same days. `backtest["topix"]` is one index's `Run`."""

    def __getitem__(self, index: str) -> Run:
        if index not in list(self):
            raise KeyError(f"{index!r} is not one of {list(self)}")
        answer = self._answer
        fields = self._fields
        if len(self) > 1:
            answer = answer.only(index)
            fields = json.loads(answer.json())
        # The whole list also has the benchmark's caveats.
        return Run(answer, fields["indices"][0] | {"caveats": fields["caveats"]}, self._context)

    def __iter__(self) -> Iterator[str]:
        """The ids of the indices that ran."""
        return (fields["index"] for fields in self._fields["indices"])

    def __len__(self) -> int:
        return len(self._fields["indices"])

    def _summary(self) -> Summary:
        runs = dict(self)
        levels = {index: run._by_day("total") for index, run in runs.items()}
        days = sorted(set.intersection(*map(set, levels.values())))
        series = {
            index: {day: 100 * level[day] / level[days[0]] for day in days}
            for index, level in levels.items()
        }
        title = say(
            "Total return, from 100 on the first common day", "配当込み（共通の初日 = 100）"
        )
        return Summary(
            say(
                "Backtest: total return, over each index's own days",
                "バックテスト: 各指数の計算期間の配当込みリターン",
            ),
            [(self._context.names[index], run._figures("total")) for index, run in runs.items()],
            _display.lines(title, days, series),
        )
