"""What the tests share."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import pandas as pd
import pytest

import jpindex

Command = Callable[..., subprocess.CompletedProcess[str]]


@pytest.fixture(autouse=True)
def _alone(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Iterator[None]:
    """Each test has a folder of its own, English, and no J-Quants key."""
    monkeypatch.chdir(tmp_path)
    for name in ("JQUANTS_API_KEY", "JPINDEX_LANG"):
        monkeypatch.delenv(name, raising=False)
    jpindex.set_language("en")
    yield
    jpindex.set_language("en")


@pytest.fixture(scope="session")
def sample() -> jpindex.Market:
    return jpindex.sample()


@pytest.fixture
def command() -> Command:
    def run(*arguments: str) -> subprocess.CompletedProcess[str]:
        line = [sys.executable, "-m", "jpindex", *arguments]
        return subprocess.run(line, capture_output=True, encoding="utf-8", check=False)

    return run


@pytest.fixture
def tables() -> dict[str, pd.DataFrame]:
    """Two stocks worth ¥400,000 afloat, and then 1%, 5% and 2.5% more than that."""
    days = pd.bdate_range("2025-06-02", periods=4)
    codes = ["1301", "130A"]
    return {
        "prices": pd.DataFrame(
            {
                "date": days.repeat(2),
                "code": codes * 4,
                "close": [100.0, 300, 104, 300, 105, 315, 110, 300],
            }
        ),
        "shares": pd.DataFrame(
            {"date": days[0], "code": codes, "listed_shares": [2000, 1000], "free_float": [0.5, 1]}
        ),
        "memberships": pd.DataFrame({"index": "topix", "code": codes, "from": "2020-01-06"}),
    }
