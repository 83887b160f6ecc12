"""Errors, warnings, languages, threads and signals."""

import _thread
import http.server
import multiprocessing
import pickle
import sys
import threading
import time
import warnings
from collections.abc import Callable

import pandas as pd
import pytest
from conftest import Command

import jpindex

Tables = dict[str, pd.DataFrame]
MISTAKES: dict[str, Callable[[jpindex.Market], object]] = {
    "Did you mean `topix`": lambda it: it.backtest("topx"),
    "`start` cannot be `soon`": lambda it: it.backtest("topix", start="soon"),
    "`start` cannot be `NaT`": lambda it: it.backtest("topix", start=pd.NaT),
    "dates run from 1990": lambda it: it.review("topix", as_of="9999-01-01"),
    "Swap them": lambda it: it.backtest("topix", start="2025-02-03", end="2025-01-06"),
    "a backtest needs an index": lambda it: it.backtest([]),
    "there is no rule `kap`": lambda it: it.backtest("topix-hd40", rules={"kap": 1}),
    "cannot be nan": lambda it: it.backtest("topix-hd40", rules={"cap": float("nan")}),
    "`cost` cannot be `inf`": lambda it: it.backtest("topix", cost=float("inf")),
    "`paths` cannot be -1": lambda it: it.review("topix", odds=True, paths=-1),
    "`stand_in` cannot be `magic`": lambda it: it.review("topix", stand_in="magic"),
    "`accept` cannot be": lambda it: it.review("topix", accept="::"),
    "`lot` cannot be 0": lambda it: it.rebalance("topix", cash=1e6, lot=0),
    "`keep` cannot be `?`": lambda it: it.rebalance("topix", cash=1e6, keep="?"),
    "Give its `holdings`, or `cash`": lambda it: it.rebalance("topix"),
    "`min_order` is negative": lambda it: it.rebalance("topix", cash=1e6, min_order=-1),
    "`tolerance` must be 0 or more": lambda it: it.compare("topix", tolerance=float("nan")),
    "needs a rule to vary": lambda it: it.sweep("topix-hd40", {}),
    "an index cannot be 3": lambda it: it.backtest(3),
    "has no value to try": lambda it: it.sweep("topix-hd40", {"count": []}),
    "names an index twice": lambda it: it.flows([("topix", 1), ("TOPIX", 2)]),
    "`frames` cannot be 'numpy'": lambda _: jpindex.measures(frames="numpy"),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_a_mistake_is_a_usage_error(sample: jpindex.Market, message: str) -> None:
    with pytest.raises(jpindex.UsageError) as raised:
        MISTAKES[message](sample)
    assert message in str(raised.value)


def test_a_remedy_names_python_s_arguments_and_they_work(tables: Tables) -> None:
    tables["shares"] = tables["shares"].drop(columns="free_float")
    market = jpindex.Market(**tables)
    with pytest.raises(jpindex.CannotRunError, match=r'stand_in=\["free-float-1"\]'):
        market.backtest("topix")
    # Fully afloat, the stocks go from 200,000 + 300,000 to 208,000 + 300,000.
    assert market.backtest("topix", stand_in=["free-float-1"]).levels["price"][1] == 101.6
    with pytest.raises(jpindex.CannotRunError):
        market.backtest("topix")


def test_a_doubt_warns_at_the_caller_until_it_is_accepted(tables: Tables) -> None:
    tables["prices"].loc[6, "close"] = 1100
    market = jpindex.Market(**tables)
    with pytest.warns(jpindex.CaveatWarning) as caught:
        run = market.backtest("topix")
    assert any("[unrecorded-split]\n  1301 2025-06-05" in str(it.message) for it in caught)
    assert {it.filename for it in caught} == {__file__}

    with pytest.raises(jpindex.RefusedError, match=r"accept=\[") as raised:
        market.backtest("topix", strict=True)
    assert "unrecorded-split" in [
        it["name"] for it in pickle.loads(pickle.dumps(raised.value)).caveats
    ]

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        market.backtest("topix", strict=True, accept=set(run.caveats["name"]))


def test_japanese_changes_sentences_and_no_column(sample: jpindex.Market) -> None:
    english = sample.review("topix-hd40").stocks
    jpindex.set_language("ja")
    review = sample.review("topix-hd40")
    assert review.stocks.drop(columns="reason").equals(english.drop(columns="reason"))
    assert "位" in review.stocks["reason"].str.cat()
    assert "次回の定期入替" in repr(review)
    with pytest.raises(jpindex.UsageError, match="のことですか"):
        sample.backtest("topx")


def test_ctrl_c_stops_a_sweep_that_holds_no_lock(sample: jpindex.Market) -> None:
    # The timer needs the GIL to fire. Left alone, these 5,000 backtests would take minutes.
    timer = threading.Timer(2, _thread.interrupt_main)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            sample.sweep("topix-hd-growth", {"base_value": range(1000, 6000)})
    finally:
        timer.cancel()
    # The process falls idle, which it would not if the sweep were only abandoned.
    for _ in range(100):
        busy = time.process_time()
        time.sleep(0.2)
        if time.process_time() - busy < 0.01:
            return
    pytest.fail("the sweep is still running")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_can_calculate(tables: Tables) -> None:
    market = jpindex.Market(**tables)
    child = multiprocessing.get_context("fork").Process(
        target=market.backtest, args=["topix"], daemon=True
    )
    child.start()
    child.join(60)
    assert child.exitcode == 0


def test_the_command_keeps_its_exit_codes(command: Command) -> None:
    assert command("--version").stdout.startswith("jpindex ")
    assert command("backtest", "topx").returncode == 2
    assert "エラー" in command("backtest", "--data", "nowhere", "--lang", "ja").stderr


def test_fetch_sends_the_key_to_a_mock_and_raises_its_refusal(
    monkeypatch: pytest.MonkeyPatch,
) -> None:
    keys = []

    class Refusing(http.server.BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            keys.append(self.headers["x-api-key"])
            body = b'{"message": "The incoming api key is invalid or expired."}'
            self.send_response(403)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    with http.server.HTTPServer(("127.0.0.1", 0), Refusing) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        monkeypatch.setenv("JQUANTS_BASE_URL", f"http://127.0.0.1:{server.server_port}/v2")
        with pytest.raises(jpindex.InputError, match="JQUANTS_API_KEY is not set"):
            jpindex.fetch("market")
        monkeypatch.setenv("JQUANTS_API_KEY", "made-up-key")
        with pytest.raises(jpindex.InputError, match="invalid or expired"):
            jpindex.fetch("market", plan="free")
        server.shutdown()
    assert set(keys) == {"made-up-key"}
