"""Times a market that is held in polars frames against the command on the same folder.

    python python/benches/frames.py FOLDER [COMMAND]

FOLDER is a market folder whose prices are Parquet. COMMAND is `jpindex` unless you give another.
"""

import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import polars as pl

import jpindex

ROUNDS = 7


def read(path: Path) -> pl.DataFrame:
    if path.suffix == ".parquet":
        return pl.read_parquet(path)
    return pl.read_csv(path, try_parse_dates=True, schema_overrides={"code": pl.String})


def main(folder: str, command: str = "jpindex") -> None:
    warnings.simplefilter("ignore", jpindex.CaveatWarning)
    files = [it for it in Path(folder).iterdir() if it.suffix in (".csv", ".parquet")]
    tables = {file.stem: read(file) for file in files}
    market = jpindex.Market(**tables)
    with tempfile.TemporaryDirectory() as out:
        line = [command, "backtest", "topix", "--data", folder, "--out", out]
        works: dict[str, Callable[[], object]] = {
            "the command, from Parquet": lambda: subprocess.run(
                line, capture_output=True, check=True
            ),
            "Market and backtest, from polars": lambda: (
                jpindex.Market(**tables).backtest("topix").levels
            ),
            "a later backtest": lambda: market.backtest("topix").levels,
        }
        times: dict[str, list[float]] = {name: [] for name in works}
        for _ in range(ROUNDS):
            for name, work in works.items():
                start = time.perf_counter()
                work()
                times[name].append(time.perf_counter() - start)
    for name, seconds in times.items():
        print(f"{min(seconds):.2f} s  {name}")


if __name__ == "__main__":
    main(*sys.argv[1:])
