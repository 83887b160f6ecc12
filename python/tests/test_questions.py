"""Each question gives what the command does."""

import copy
import datetime as dt
import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from conftest import Command

import jpindex

Tables = dict[str, pd.DataFrame]
MINE = {
    "id": "mine",
    "name": "<b>Mine</b>",
    "schedule": {"base_months": [5]},
    "universe": {"list": "topix500"},
    "screen": [{"measure": "volatility", "drop_highest": "50%"}],
    "rank": {"by": "trailing_yield", "count": np.int64(12), "buffer": None},
    "weights": {"by": "equal"},
}
TWINS: dict[str, Callable[[jpindex.Market], Any]] = {
    "review topix-hd40 --odds --paths 20 --seed 3 --fund-size 500億 --set cap=4%": lambda it: (
        it.review("topix-hd40", odds=True, paths=20, seed=3, fund_size=50e9, rules={"cap": 0.04})
    ),
    "flows --assets nikkei-hd50=5000億 --as-of 2026-06-10": lambda it: it.flows(
        {"nikkei-hd50": "5000億"}, as_of="2026-06-09T16:00:00Z"
    ),
    "rebalance topix-hd40 --cash 500万 --lot 10 --tax 0 --max-stocks 9": lambda it: it.rebalance(
        "topix-hd40", cash=5_000_000, lot=10, tax=0, max_stocks=9.0, keep=None
    ),
    "sweep topix-hd40 --vary count=30,40 --from 2024-06-28 --cost 5": lambda it: it.sweep(
        "topix-hd40", {"count": range(30, 41, 10)}, start=dt.date(2024, 6, 28), cost=5
    ),
    "explain topix-hd40 --date 2026-03-30": lambda it: it.explain("topix-hd40", "2026/3/30"),
    "explain topix-hd40 --date 2026-03-30 --code 1777": lambda it: it.explain(
        "topix-hd40", np.datetime64("2026-03-30T00:00"), code=1777
    ),
    "check topix-hd40": lambda it: it.check("topix-hd40"),
    "daily topix-hd40 --date 2026-11-27": lambda it: it.daily(
        "topix-hd40", date="2026-11-27", out="ours"
    ),
}


def look_at(result: object) -> None:
    """Reads every property, and both summaries."""
    for name in dir(type(result)):
        if isinstance(getattr(type(result), name), property):
            getattr(result, name)
    json.dumps(result.to_dict())
    assert "The results are unofficial." in repr(result)
    assert "<table>" in result._repr_html_()


@pytest.mark.parametrize("line", TWINS)
def test_a_method_answers_as_its_command(
    sample: jpindex.Market, command: Command, line: str
) -> None:
    result = TWINS[line](sample)
    assert result.to_dict() == json.loads(command(*line.split(), "--json").stdout)
    look_at(result)


def test_a_review_has_a_row_and_a_chance_for_each_stock(sample: jpindex.Market) -> None:
    review = sample.review("nikkei-hd50", odds=True, paths=20)
    stocks = review.stocks.set_index("code")
    assert stocks["weight"].sum() == pytest.approx(1)
    assert stocks["chance"].sum() == pytest.approx(50)
    assert set(stocks.loc[review.additions, "decision"]) == {"add"}
    assert review.trades is None


def test_an_index_is_a_dict_or_a_file(sample: jpindex.Market) -> None:
    run = sample.backtest(MINE, start="2024-06-28", rules={"rank.count": 10})
    assert len(run.holdings) == 10
    assert "&lt;b&gt;Mine" in run._repr_html_()
    assert "<polyline" in run._repr_html_()

    path = jpindex.new("yield", like="topix-hd40")
    assert jpindex.rules(path)["rank.count"]["value"] == 40
    assert len(sample.review(path).stocks.dropna(subset="weight")) == 40
    assert "trailing_yield" in jpindex.measures()["name"].to_list()
    with pytest.raises(jpindex.InputError, match=r"the index's keys: .*`rank.cuont`"):
        sample.backtest(MINE | {"rank": {"by": "trailing_yield", "cuont": 5}})


def test_several_indices_with_a_benchmark_a_cost_and_files(sample: jpindex.Market) -> None:
    backtest = sample.backtest(
        ["topix-hd40", "nikkei-hd50"],
        start="2026-06-30",
        benchmark="topix",
        cost=10,
        holdings_every="month",
    )
    assert list(backtest) == ["topix-hd40", "nikkei-hd50"]
    run = backtest["topix-hd40"]
    assert run.attribution["effect"].sum() == pytest.approx(run.relative["excess_return"])
    assert (1 + run.returns()).prod() == pytest.approx(run.levels["total"].iloc[-1] / 1000)
    with pytest.raises(jpindex.UsageError, match="It has: price, total, total_after_cost"):
        run.returns("net")
    assert run.performance["variant"].to_list() == ["price", "total", "total_after_cost"]
    run.write("one", report=False)
    assert sorted(it.name for it in Path("one").iterdir()) == ["run.json", "topix-hd40"]
    assert list(dict(copy.deepcopy(backtest))) == list(backtest)
    look_at(run)
    look_at(backtest)

    backtest.write("results", format="xlsx", report=False)
    backtest.report("pages/report.html", lang="ja")
    assert Path("results/backtest-workbook.xlsx").exists()
    assert re.search('<html[^>]* lang="ja"', Path("pages/report.html").read_text("utf-8"))
    with pytest.raises(jpindex.OutputError, match="Choose another file"):
        backtest.report("pages")


def test_orders_go_back_in_as_holdings(sample: jpindex.Market) -> None:
    first = sample.rebalance("topix-hd40", cash="3000万").orders
    as_dict = dict(zip(first["code"], first["shares_after"], strict=True))
    first.to_csv("held.csv")
    for holdings in (first, as_dict, pd.Series(as_dict), Path("held.csv")):
        again = sample.rebalance("topix-hd40", holdings=holdings).orders
        assert again["shares_before"].sum() == first["shares_after"].sum()
    with pytest.raises(jpindex.InputError, match="holdings, row 1, column `shares`"):
        sample.rebalance("topix-hd40", holdings={1777: 100, 2400: -5})


def test_compare_finds_a_gap_of_one_percent(tables: Tables) -> None:
    published = pd.DataFrame(
        {"index": "topix", "variant": "price", "date": ["2025-06-02", "2025-06-03"], "level": 100}
    )
    comparison = jpindex.Market(**tables, published_levels=published).compare("topix")
    assert comparison.levels["largest_gap_bp"].to_list() == [pytest.approx(100)]
    assert not comparison.within_tolerance
    look_at(comparison)


def test_live_follows_a_table_a_file_or_lines(tables: Tables) -> None:
    market = jpindex.Market(**tables)
    ticks = pd.DataFrame(
        {"time": [dt.time(9, 0, 1), dt.time(9, 0, 2)], "code": 1301, "price": [120, 130]}
    )
    ticks.to_csv("ticks.csv", index=False)
    for source in (ticks, "ticks.csv", Path("ticks.csv").read_text().splitlines()):
        heard: list[object] = []
        live = market.live(
            "topix", "2025-06-06", source, on_level=lambda *it, to=heard: to.append(it)
        )
        # (120,000 + 300,000) / 400,000, and then 10,000 more.
        assert heard == [(dt.time(9, 0, 1), 105.0), (dt.time(9, 0, 2), 107.5)]
        assert live.levels["level"].to_list() == [105.0, 107.5]
    look_at(live)

    with pytest.warns(jpindex.CaveatWarning, match="skipped"):
        live = market.live("topix", "2025-06-06", ["time,code,price", "soon,1301,1"])
    assert live.skipped["line"].to_list() == [2]
    with pytest.raises(ZeroDivisionError):
        market.live("topix", "2025-06-06", ticks, on_level=lambda *_: 1 / 0)


def test_a_folder_is_read_once(tables: Tables) -> None:
    jpindex.Market(**tables).write("market")
    market = jpindex.open("market")
    Path("market").rename("gone")
    assert market.backtest("topix").levels["price"].iloc[-1] == 102.5
    assert repr(market) == "Market: 2 stocks, 2025-06-02 to 2025-06-05"


def test_import_list_and_forget() -> None:
    Path("7203.csv").write_text("Date,Last,Open,Volume\n2025-06-02,2500,1,9\n2025-06-03,2510,1,9\n")
    options = {"map": {"Last": "close"}, "closes": "traded"}
    jpindex.import_files("7203.csv", "market", dry_run=True, **options)
    assert not Path("market/prices").exists()

    summary = jpindex.import_files("7203.csv", "market", **options)
    assert "prices: 2 added" in repr(summary)
    assert summary.files["file"].to_list() == ["7203.csv"]
    (imported,) = jpindex.imported_files("market")["id"]
    assert jpindex.forget(imported, "market").tables["removed"].to_list() == [2]
