"""The results of `explain`, `compare`, `check`, `daily` and `live`."""

import datetime as dt
from typing import Any

from jpindex import _display
from jpindex._base import Result, label
from jpindex._display import Summary, percent
from jpindex._frames import Frame
from jpindex._language import say


class _Explanation(Result):
    @property
    def adjustments(self) -> Frame:
        """The changes to the index shares."""
        return self._records(
            self._fields["adjustments"],
            date=dt.date,
            code=str,
            name=str,
            cause=str,
            index_shares_change=float,
            price=float,
            amount=float,
            section=str,
        )

    @property
    def dividends(self) -> Frame:
        """The dividends that the total return counts."""
        return self._records(
            self._fields["dividends"],
            date=dt.date,
            code=str,
            name=str,
            kind=str,
            ex_date=dt.date,
            per_share=float,
            amount=float,
        )


class DayMove(_Explanation):
    """Why an index moved on a day."""

    @property
    def variants(self) -> Frame:
        """Each variant's way from its previous level to its level, in points."""
        return self._records(
            [{"variant": name} | parts for name, parts in self._fields["variants"].items()],
            variant=str,
            previous_level=float,
            stocks=float,
            dividends=float,
            adjustments=float,
            new_base=float,
            rounding=float,
            level=float,
        )

    @property
    def stocks(self) -> Frame:
        """Each member's part of the price return, in points."""
        return self._records(
            self._fields["stocks"],
            code=str,
            name=str,
            weight=float,
            base_price=float,
            price=float,
            points=float,
        )

    def _summary(self) -> Summary:
        day = self._fields["date"]
        price = self._fields["variants"]["price"]
        points = [(label(it), it["points"]) for it in self._fields["stocks"]]
        return Summary(
            self._title(say(f"the move of {day}", f"{day} の変動要因")),
            [(say("price", "配当なし"), f"{price['previous_level']:,.2f} → {price['level']:,.2f}")],
            _display.bars(
                say("Largest parts, in points", "寄与度の上位（ポイント）"), points, "+.3f"
            ),
        )


class StockHistory(_Explanation):
    """Why a stock is in an index or out of it, and what has happened since the review."""

    @property
    def member(self) -> bool:
        """Whether it is a member that day."""
        return bool(self._fields["member"])

    @property
    def steps(self) -> Frame:
        """Its path through the latest review, with the rulebook's sections."""
        return self._records(self._steps(), section=str, text=str)

    @property
    def events(self) -> Frame:
        """The company's events since that review."""
        return self._records(self._fields["events"], date=dt.date, kind=str, text=str)

    def _steps(self) -> list[dict[str, Any]]:
        paths = filter(None, [self._fields["review"], self._fields["refill"]])
        return [step for path in paths for step in path["steps"]]

    def _summary(self) -> Summary:
        weight = (say("weight", "ウエイト"), percent(self._fields["weight"], 3))
        return Summary(
            self._title(f"{self._fields['code']}, {self._fields['date']}"),
            [weight, *((step["section"], step["text"]) for step in self._steps())],
        )


class Comparison(Result):
    """How close a calculation is to the published levels and weights."""

    @property
    def levels(self) -> Frame:
        """Each variant's gap: ours less the published, in basis points."""
        return self._records(
            self._fields["levels"],
            variant=str,
            days=int,
            rebased=bool,
            largest_gap_bp=float,
            largest_gap_date=dt.date,
            last_gap_bp=float,
            tracking_error_bp=float,
        )

    @property
    def gap_opened(self) -> Frame:
        """The days on which the gap moved most, with their likely causes."""
        return self._records(
            self._fields.get("gap_opened"),
            date=dt.date,
            variant=str,
            step_bp=float,
            likely_causes=list,
        )

    @property
    def weights(self) -> Frame:
        """Each stock's weight against the last published one, with our reason."""
        return self._records(
            (self._fields["weights"] or {}).get("stocks"),
            code=str,
            name=str,
            weight=float,
            published_weight=float,
            reason=str,
        )

    @property
    def within_tolerance(self) -> bool:
        """Whether no level was ever further away than `tolerance`."""
        return bool(self._fields["within_tolerance"])

    def _summary(self) -> Summary:
        facts = [
            (it["variant"], f"{it['largest_gap_bp']:+.1f} bp") for it in self._fields["levels"]
        ]
        if weights := self._fields["weights"]:
            facts.append((say("weights", "ウエイト"), percent(weights["difference"], 2)))
        return Summary(
            self._title(say("largest gaps to the published figures", "公表値との最大の乖離")), facts
        )


class Check(Result):
    """What a market can support, what it lacks, and what looks wrong in it."""

    @property
    def indices(self) -> Frame:
        """The days on which each index can run, or why it cannot."""
        rows = [it | {"start": it["from"], "end": it["to"]} for it in self._fields["indices"]]
        return self._records(rows, index=str, start=dt.date, end=dt.date, error=str)

    @property
    def missing(self) -> Frame:
        """What each index reads and the market lacks, with where to get it."""
        rows = [
            {"index": it["index"]} | lack
            for it in self._fields["indices"]
            for lack in it["missing"]
        ]
        return self._records(rows, index=str, table=str, what=str, source=str, stand_ins=list)

    @property
    def findings(self) -> Frame:
        """The faults in the data, each once."""
        return self._records(
            self._fields["findings"],
            name=str,
            date=dt.date,
            code=str,
            company=str,
            detail=str,
            indices=list,
            accepted=bool,
            message=str,
            remedy=str,
        )

    def _summary(self) -> Summary:
        facts = [
            (
                it["index"],
                it["error"] or say(f"{it['from']} to {it['to']}", f"{it['from']}〜{it['to']}"),
            )
            for it in self._fields["indices"]
        ]
        facts.append((say("findings", "疑わしい点"), str(len(self._fields["findings"]))))
        return Summary(say("What the market supports", "計算できる指数"), facts)


class Publication(Result):
    """What `daily` published."""

    @property
    def closes(self) -> Frame:
        """Each index's levels that day, and how many days were new."""
        return self._records(
            [it | (it["close"] or {}) for it in self._fields["indices"]],
            index=str,
            date=dt.date,
            price=float,
            total=float,
            net=float,
            new_days=int,
            corrections=str,
        )

    def _summary(self) -> Summary:
        day = self._fields["date"]
        closes = [it for it in self._fields["indices"] if it["close"]]
        facts = [(it["index"], f"{it['close']['price']:,.2f}") for it in closes]
        return Summary(say(f"The close of {day}", f"{day} の終値"), facts)


class Live(Result):
    """An index through one day."""

    @property
    def levels(self) -> Frame:
        """The price level at each of the rulebook's intervals."""
        return self._records(self._fields["levels"], time=dt.time, level=float)

    @property
    def skipped(self) -> Frame:
        """The lines of ticks that were left out, with why. The header is line 1."""
        return self._records(self._fields["skipped"], line=int, reason=str)

    @property
    def is_indicative(self) -> bool:
        """Whether the provider calculates this index only at the close."""
        return bool(self._fields["is_indicative"])

    def _summary(self) -> Summary:
        levels = {str(it["time"]): it["level"] for it in self._fields["levels"] if it["level"]}
        return Summary(
            self._title(self._fields["date"]),
            [(time, f"{level:,.2f}") for time, level in list(levels.items())[-1:]],
            _display.lines(
                say("Level", "指数値"), list(levels), {say("price", "配当なし"): levels}
            ),
        )
