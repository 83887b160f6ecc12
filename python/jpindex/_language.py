"""The language of reasons, caveats, errors and summaries."""

import os
from typing import Literal, TypeAlias

from jpindex import _native

Language: TypeAlias = Literal["en", "ja"]


def set_language(lang: Language) -> None:
    """Sets the language of later results. It starts as `JPINDEX_LANG`, or else English.

    Column names and codes are the same in both.
    """
    _native.set_language(lang)


def say(english: str, japanese: str) -> str:
    return japanese if _native.language() == "ja" else english


if os.environ.get("JPINDEX_LANG", "").strip().lower().startswith("ja"):
    set_language("ja")
