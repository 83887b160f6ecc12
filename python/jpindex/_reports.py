"""The results of `review`, `flows`, `rebalance` and `sweep`."""

import datetime as dt

from jpindex import _display, _frames
from jpindex._base import Report, label
from jpindex._display import Summary, percent
from jpindex._frames import Frame
from jpindex._language import say


class Review(Report):
    """Who joins and who leaves at the coming review."""

    @property
    def stocks(self) -> Frame:
        """Each stock's decision, rank, weights, reason and figures, and with `odds` its chance."""
        import pyarrow as pa

        verdicts = pa.table(self._arrow("reviews")).select(["code", "sector"]).to_pylist()
        sectors = {it["code"]: it for it in verdicts}
        rows = [it | it["figures"] | sectors[it["code"]] for it in self._fields["stocks"]]
        figures = {name: float for stock in self._fields["stocks"] for name in stock["figures"]}
        chance = {"chance": float} if "odds" in self._fields else {}
        columns = dict(code=str, name=str, name_en=str, sector=str, decision=str, rank=int)
        weights = dict(old_weight=float, weight=float)
        return self._records(rows, **{**columns, **weights, **chance, "reason": str, **figures})

    @property
    def additions(self) -> list[str]:
        """The codes that join, by rank."""
        return list(self._fields["additions"])

    @property
    def deletions(self) -> list[str]:
        """The codes that leave, by rank."""
        return list(self._fields["deletions"])

    @property
    def near_the_lines(self) -> Frame:
        """The change in a stock's price, or in its dividend, that would reverse its decision."""
        return self._records(
            self._fields["near_the_lines"],
            code=str,
            name=str,
            rank=int,
            decision=str,
            price_change=float,
            dividend_change=float,
        )

    @property
    def sectors(self) -> Frame:
        """Each sector's members and weight, before and after."""
        return self._table("review_sectors")

    @property
    def trades(self) -> Frame | None:
        """A tracking fund's trades, if `fund_size` was given."""
        return self._optional_table("review_trades")

    @property
    def status(self) -> str:
        """`preview` before the base date, and `pending` from then until the effective date."""
        return str(self._fields["status"])

    @property
    def base_date(self) -> dt.date:
        """The day whose data the review uses."""
        return self._date("base_date")

    @property
    def effective_date(self) -> dt.date:
        """The first day with the new members."""
        return self._date("effective_date")

    @property
    def turnover(self) -> float | None:
        """One-way turnover, if the old weights are known."""
        turnover: float | None = self._fields["turnover"]
        return turnover

    def _summary(self) -> Summary:
        as_of = self._fields["as_of"]
        is_preview = self.status == "preview"
        changes = [
            (label(it), (it["weight"] or 0) - (it["old_weight"] or 0))
            for it in self._fields["stocks"]
            if it["decision"] == "add" or it["old_weight"] is not None
        ]
        return Summary(
            self._title(
                say(f"the coming review, as of {as_of}", f"次回の定期入替（{as_of} 時点）")
            ),
            [
                (say("status", "状態"), say(self.status, "試算" if is_preview else "実施予定")),
                (say("base date", "基準日"), str(self.base_date)),
                (say("effective date", "実施日"), str(self.effective_date)),
                (say("additions", "追加"), _few(self.additions)),
                (say("deletions", "除外"), _few(self.deletions)),
                (say("turnover", "回転率"), percent(self.turnover)),
            ],
            _display.bars(
                say("Largest changes in weight", "ウエイトの変化の上位"), changes, "+.2%"
            ),
        )


def _few(codes: list[str]) -> str:
    shown = ", ".join(codes[:10]) + (", …" if len(codes) > 10 else "")
    return f"{len(codes)} ({shown})" if codes else "0"


class Flows(Report):
    """What the funds that track some indices must buy and sell, and when."""

    @property
    def flows(self) -> Frame:
        """A row for each day and stock, with a column of yen for each index."""
        import pyarrow as pa

        table = pa.table(self._answer.table("flows"))
        at = table.column_names.index("final")
        table = table.set_column(at, "final", table[at].cast(pa.bool_()))
        return _frames.to_frame(table, self._context.frames)

    @property
    def days(self) -> Frame:
        """Each day's yen each way, and its counts of buys and sales."""
        return self._records(
            self._fields["days"],
            date=dt.date,
            trade_date=dt.date,
            yen=float,
            buys=int,
            sales=int,
            causes=list,
            final=bool,
        )

    def _summary(self) -> Summary:
        as_of = self._fields["as_of"]
        flows = [(f"{it['date']} {label(it)}", it["yen"]) for it in self._fields["flows"]]
        return Summary(
            say(
                f"Coming flows each way, at the prices of {as_of}",
                f"今後の売買額（片道、{as_of} の株価）",
            ),
            [(it["date"], f"¥{it['yen']:,.0f}") for it in self._fields["days"]],
            _display.bars(say("Largest flows, in yen", "売買額の上位（円）"), flows, "+,.0f"),
        )


class Orders(Report):
    """The whole-lot orders that bring an account closest to an index. It is not advice."""

    @property
    def orders(self) -> Frame:
        """Each stock's shares before and after. `rebalance` takes it back as `holdings`."""
        return self._table("orders")

    @property
    def dividends(self) -> Frame:
        """The dividends expected in the next twelve months, by month of ex-date."""
        return self._table("expected_dividends")

    @property
    def cash_left(self) -> float:
        """The cash after the orders and their cost, in yen."""
        return float(self._fields["cash_left"])

    @property
    def tracking_error(self) -> float | None:
        """The annualised tracking error that is expected afterwards."""
        error: float | None = self._fields["tracking_error_after"]
        return error

    def _summary(self) -> Summary:
        fields = self._fields
        as_of = fields["as_of"]
        orders = [(label(it), it["yen"]) for it in fields["stocks"]]
        return Summary(
            self._title(say(f"orders at the closes of {as_of}", f"{as_of} の終値による注文")),
            [
                (say("bought", "買付額"), f"¥{fields['bought']:,.0f}"),
                (say("sold", "売却額"), f"¥{fields['sold']:,.0f}"),
                (say("cash left", "注文後の現金"), f"¥{self.cash_left:,.0f}"),
                (
                    say("expected tracking error", "推定トラッキングエラー"),
                    percent(self.tracking_error, 2),
                ),
                (say("notice", "注意"), fields["notice"]),
            ],
            _display.bars(say("Largest orders, in yen", "注文の上位（円）"), orders, "+,.0f"),
        )


class Sweep(Report):
    """An index under each combination of some rules' values."""

    @property
    def combinations(self) -> Frame:
        """A row for the unchanged index, and one for each combination."""
        return self._table("sweep")

    def _summary(self) -> Summary:
        fields = self._fields
        trials = fields["combinations"]
        returns = [
            (" ".join(f"{rule}={value}" for rule, value in it["rules"].items()), it["return"] or 0)
            for it in trials
        ]
        return Summary(
            self._title(say(f"{len(trials)} combinations", f"{len(trials)}通りの組み合わせ")),
            [(say("from", "初日"), fields["from"]), (say("to", "最終日"), fields["to"])],
            _display.bars(
                say(
                    "Total return: annualised, unless the span is under a year",
                    "配当込みリターン（年率。1年未満は累積）",
                ),
                returns,
                ".2%",
            ),
        )
