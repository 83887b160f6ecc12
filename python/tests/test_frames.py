"""Tables in and out."""

import datetime as dt
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from conftest import Command

import jpindex

Tables = dict[str, pd.DataFrame]
LEVELS = [100.0, 101.0, 105.0, 102.5]
STRESS = Path(__file__).parents[3] / "shared/cases/stress"


def levels(tables: dict[str, Any]) -> list[float]:
    return jpindex.Market(**tables).backtest("topix").levels["price"].to_list()


SPELLINGS: dict[str, Callable[[pd.DataFrame], Any]] = {
    "as it is": lambda it: it,
    "polars": pl.from_pandas,
    "lazy polars": lambda it: pl.from_pandas(it).lazy(),
    "polars categories": lambda it: pl.from_pandas(it).cast({"code": pl.Categorical}),
    "pyarrow in chunks": lambda it: pa.concat_tables([pa.table(it)[:3], pa.table(it)[3:]]),
    "a date index": lambda it: it.set_index("date"),
    "an unnamed date index": lambda it: it.set_index("date").rename_axis(None),
    "a series by date and code": lambda it: it.set_index(["date", "code"])["close"],
    "an index that repeats a column": lambda it: it.set_index("date", drop=False),
    "shuffled": lambda it: it.sample(frac=1, random_state=1),
    "periods": lambda it: it.assign(date=it["date"].dt.to_period("D")),
    "date objects": lambda it: it.assign(date=it["date"].dt.date),
    "midnight in Tokyo, as UTC": lambda it: it.assign(
        date=it["date"].dt.tz_localize("Asia/Tokyo").dt.tz_convert("UTC")
    ),
    "some times with a zone": lambda it: it.assign(
        date=pd.Series(
            [*it["date"][:4], *it["date"][4:].dt.tz_localize("Asia/Tokyo")], dtype=object
        )
    ),
    "categories of periods": lambda it: it.assign(
        date=it["date"].dt.to_period("D").astype("category")
    ),
    "another date in an unnamed index": lambda it: it.rename(columns={"date": "日付"}).set_axis(
        pd.date_range("2024-01-01", periods=8)
    ),
    "polars with an empty column": lambda it: pl.from_pandas(it).with_columns(
        quote=None, id=pl.lit(1, pl.Int128)
    ),
    "mixed codes": lambda it: it.assign(code=[1301, "130A"] * 4),
    "categories": lambda it: it.astype({"code": "category"}),
    "decimals": lambda it: it.assign(close=it["close"].map(Decimal)),
    "nullable integers": lambda it: it.astype({"close": "Int32"}),
    "Japanese headers": lambda it: it.set_axis(["日付", "銘柄コード", "終値"], axis=1),
    "NaN for no quote": lambda it: it.assign(quote=np.nan),
    "an unreadable column that is not needed": lambda it: it.assign(tags=[[1]] * 8, odd=object()),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_any_spelling_of_prices_gives_the_same_levels(tables: Tables, spelling: str) -> None:
    assert levels(tables | {"prices": SPELLINGS[spelling](tables["prices"])}) == LEVELS


@pytest.mark.parametrize("kind", [int, float])
def test_codes_may_be_numbers(tables: Tables, kind: type) -> None:
    for table in tables.values():
        table["code"] = table["code"].replace("130A", "1302").astype(kind)
    assert jpindex.Market(**tables).backtest("topix").holdings["code"].to_list() == ["1301", "1302"]


def test_nan_in_polars_is_a_missing_price(tables: Tables) -> None:
    # 130A keeps its 300, so the third day is (105,000 + 300,000) / 400,000.
    closes = pl.Series("close", [100.0, 300, 104, 300, 105, np.nan, 110, 300])
    assert (
        levels(tables | {"prices": pl.from_pandas(tables["prices"]).with_columns(closes)})[2]
        == 101.25
    )


def test_an_error_names_the_table_the_row_and_the_column(tables: Tables) -> None:
    tables["prices"].loc[5, "close"] = -1
    tables["shares"].loc[1, "free_float"] = 7
    with pytest.raises(jpindex.InputError) as raised:
        jpindex.Market(**tables)
    assert "prices, row 5, column `close`" in str(raised.value)
    assert "shares, row 1, column `free_float`" in str(raised.value)


def test_a_wrong_table_is_refused_with_a_remedy(tables: Tables) -> None:
    with pytest.raises(jpindex.InputError, match="The tables are: prices, shares"):
        jpindex.Market(price=tables["prices"])
    with pytest.raises(jpindex.InputError, match="prices has no column `code`. Its header is"):
        jpindex.Market(prices=tables["prices"].drop(columns="code"))
    with pytest.raises(jpindex.InputError, match="has no `prices` table"):
        jpindex.Market(prices=tables["prices"][:0])
    with pytest.raises(jpindex.InputError, match="row 0, column `date`: `2025-06`"):
        jpindex.Market(prices=tables["prices"].assign(date=pd.Period("2025-06", "M")))
    for closes in (True, [100.5, True] * 4):
        with pytest.raises(jpindex.InputError, match="(?i)column `close`: `true`"):
            jpindex.Market(prices=tables["prices"].assign(close=closes))
    with pytest.raises(jpindex.UsageError, match="`prices` is a str, which is no table"):
        jpindex.Market(prices="prices.csv")


def test_tables_come_out_with_real_dates_and_text_codes(tables: Tables) -> None:
    run = jpindex.Market(**tables).backtest("topix")
    assert run.levels["date"].iloc[0] == pd.Timestamp("2025-06-02")
    assert run.holdings["code"].to_list() == ["1301", "130A"]
    assert run.adjustments.empty
    assert run.adjustments["date"].dtype.kind == "M"

    in_polars = jpindex.Market(**tables, frames="polars").backtest("topix")
    assert in_polars.levels["date"][0] == dt.date(2025, 6, 2)
    assert in_polars.caveats.schema["date"] == pl.Date
    assert in_polars.returns("price").round(6).to_list() == [0.01, 0.039604, -0.02381]


def test_every_level_has_the_digits_of_the_csv(sample: jpindex.Market, command: Command) -> None:
    command("backtest", "nikkei-hd50", "--no-report").check_returncode()
    written = pd.read_csv("out/nikkei-hd50/levels.csv", dtype=str)
    ours = sample.backtest("nikkei-hd50").levels
    assert list(ours.columns) == list(written.columns)
    for variant in ("price", "total", "net"):
        assert [Decimal(repr(it)) for it in ours[variant]] == list(map(Decimal, written[variant]))


@pytest.mark.skipif(not STRESS.exists(), reason="the reference cases are no part of the project")
@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_the_stress_case_gives_the_expected_levels(library: str) -> None:
    def read(path: Path) -> Any:
        if library == "polars":
            return pl.read_csv(path, try_parse_dates=True, infer_schema_length=None)
        return pd.read_csv(path)

    market = jpindex.Market(
        **{it.name.split(".")[0]: read(it) for it in (STRESS / "market").iterdir()}
    )
    files = sorted(STRESS.glob("expected/*/*/levels.csv"))
    assert len(files) == 5
    for file in files:
        start, end = file.parents[1].name.split("_")
        ours = market.backtest(file.parent.name, start=start, end=end).levels
        expected = pd.read_csv(file).dropna(axis=1, how="all")
        for variant in {"price", "total", "net"} & set(expected.columns):
            assert ours[variant].to_list() == expected[variant].to_list()
