"""Exceptions and warnings."""

import itertools
import json
import re
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from jpindex._language import say

# The cases of one kind of caveat that its warning names.
_CASES = 3
_RENAMED = {"from": "start", "to": "end", "set": "rules"}
_FLAGS = (
    "after-review|as-of|benchmark|cash|closes|code|cost|data|date|exclude|from|fund-size|history|"
    "holdings|index|keep|lot|map|max-stocks|min-order|next|odds|out|plan|rules|set|skip-bad-rows|"
    "split|stand-in|strict|to|tolerance|variant|vary|accept"
)
_QUESTIONS = "backtest|check|compare|daily|explain|review"


class Error(Exception):
    """The base of jpindex's exceptions. The message gives the problem, and then its remedy."""

    caveats: Sequence[Mapping[str, Any]] = ()
    """The caveats that led to it, if any did."""


class UsageError(Error, ValueError):
    """The arguments are mistaken, or contradict each other."""


class InputError(Error, ValueError):
    """A table or a file cannot be read, or has bad rows."""


class CannotRunError(Error):
    """The data lack what the calculation needs."""


class RefusedError(Error):
    """The data would give a result that cannot be trusted. `caveats` says why."""


class OutputError(Error):
    """A result cannot be written."""


class CaveatWarning(UserWarning):
    """An assumption or a doubt that could change the answer. A result's `caveats` has them all."""


_KINDS = (UsageError, InputError, CannotRunError, RefusedError, OutputError)


def failure(name: str, message: str, caveats_json: str) -> Error:
    """The exception for one of the library's errors. The native module calls this."""
    caveats = json.loads(caveats_json)
    kinds = {kind.__name__: kind for kind in _KINDS}
    error = kinds.get(name, Error)("\n".join([in_python(message), *describe(caveats)]))
    error.caveats = caveats
    return error


def in_python(message: str) -> str:
    """A message with Python's arguments in place of the command's flags."""

    def listed(flags: re.Match[str]) -> str:
        values = [value for word in flags[0].split()[1::2] for value in word.split(",")]
        return f"{flags[1].replace('-', '_')}={json.dumps(values)}"

    def named(flag: re.Match[str]) -> str:
        return f"`{_RENAMED.get(flag[1], flag[1].replace('-', '_'))}`"

    value = r"[a-z0-9]+(?:[-:,][A-Za-z0-9]+)+"
    message = message.replace("stdin, line", "`ticks`, line").replace("標準入力、", "`ticks`、")
    message = re.sub(rf"--(stand-in|accept) {value}(?: --\1 {value})*", listed, message)
    message = re.sub(rf"(?<![A-Za-z0-9/`-])--({_FLAGS})(?![A-Za-z-])", named, message)
    return re.sub(rf"`jpindex ({_QUESTIONS})`", r"`market.\1()`", message)


def describe(caveats: Iterable[Mapping[str, Any]]) -> list[str]:
    """A paragraph for each kind of caveat that could change the answer."""
    open_cases = (it for it in caveats if it["category"] != "source" and not it["accepted"])
    paragraphs = []
    for name, group in itertools.groupby(open_cases, key=lambda it: it["name"]):
        alike = list(group)
        cases = list(dict.fromkeys(map(_case, alike)))
        lines = [f"{alike[0]['message']} [{name}]", *cases[:_CASES]]
        if (more := len(cases) - _CASES) > 0:
            lines.append(say(f"and {more} more", f"ほか{more}件"))
        paragraphs.append(in_python("\n  ".join([*lines, alike[0]["remedy"]])))
    return paragraphs


def _case(caveat: Mapping[str, Any]) -> str:
    place = " ".join(filter(None, [caveat["code"], caveat["company"], caveat["date"]]))
    return f"{place}: {caveat['detail']}" if caveat["detail"] else place


def warn(paragraphs: Iterable[str]) -> None:
    """Warns at the first line outside this package."""
    level = 2
    while sys._getframe(level - 1).f_globals.get("__package__") == "jpindex":
        level += 1
    for paragraph in paragraphs:
        warnings.warn(paragraph, CaveatWarning, stacklevel=level)
