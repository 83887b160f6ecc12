"""Reproduce, preview, track and design Japanese equity indices. The results are unofficial.

>>> import jpindex
>>> market = jpindex.sample()  # or jpindex.open("market"), or jpindex.Market(prices=frame, ...)
>>> run = market.backtest("topix-hd40", start="2020-01-06", rules={"count": 30})
>>> run.levels, run.reviews, run.holdings, run.caveats
"""

from jpindex._backtest import Backtest, Run
from jpindex._base import Report, Result
from jpindex._errors import (
    CannotRunError,
    CaveatWarning,
    Error,
    InputError,
    OutputError,
    RefusedError,
    UsageError,
)
from jpindex._folder import ImportSummary, fetch, forget, import_files, imported_files
from jpindex._indices import measures, new, rules
from jpindex._language import set_language
from jpindex._market import Market, open, sample
from jpindex._native import __version__
from jpindex._reports import Flows, Orders, Review, Sweep
from jpindex._results import Check, Comparison, DayMove, Live, Publication, StockHistory

__all__ = [
    "Backtest",
    "CannotRunError",
    "CaveatWarning",
    "Check",
    "Comparison",
    "DayMove",
    "Error",
    "Flows",
    "ImportSummary",
    "InputError",
    "Live",
    "Market",
    "Orders",
    "OutputError",
    "Publication",
    "RefusedError",
    "Report",
    "Result",
    "Review",
    "Run",
    "StockHistory",
    "Sweep",
    "UsageError",
    "__version__",
    "fetch",
    "forget",
    "import_files",
    "imported_files",
    "measures",
    "new",
    "open",
    "rules",
    "sample",
    "set_language",
]

for _name in __all__:
    if isinstance(_public := globals()[_name], type):
        _public.__module__ = __name__
