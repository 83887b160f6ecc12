"""A result's summary, as text and as HTML for a notebook."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape

_WIDTH = 640
_HEIGHT = 220
_COLOURS = ("#2a78d6", "#d95f02", "#1b9e77", "#9467bd", "#c2185b", "#8c6d31")
_BARS = 12


@dataclass(frozen=True)
class Summary:
    title: str
    facts: Sequence[tuple[str, str]] = field(default_factory=list)
    chart: str = ""
    notes: Sequence[str] = field(default_factory=list)

    def text(self) -> str:
        lines = [self.title, *(f"  {name}: {value}" for name, value in self.facts)]
        lines += [f"  {note}" for note in self.notes]
        return "\n".join(
            "".join(c if c.isprintable() or c == "\u3000" else "\ufffd" for c in line)
            for line in lines
        )

    def html(self) -> str:
        cell = 'style="text-align:left"'
        rows = "".join(
            f"<tr><th {cell}>{escape(name)}</th><td {cell}>{escape(value)}</td></tr>"
            for name, value in self.facts
        )
        notes = "".join(f"<li>{escape(note)}</li>" for note in self.notes)
        return (
            f"<div><strong>{escape(self.title)}</strong><table>{rows}</table>{self.chart}"
            f'<ul style="font-size:smaller">{notes}</ul></div>'
        )


def percent(fraction: float | None, places: int = 1) -> str:
    return "-" if fraction is None else f"{fraction:.{places}%}"


def _label(
    x: float, y: float, words: str, anchor: str = "start", fill: str = "currentColor"
) -> str:
    return (
        f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{fill}">{escape(words)}</text>'
    )


def _svg(title: str, height: int, parts: Sequence[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {height}" role="img" '
        f'aria-label="{escape(title)}" font-size="12" style="width:100%;max-width:{_WIDTH}px">'
        f"{_label(0, 14, title)}{''.join(parts)}</svg>"
    )


def lines(title: str, days: Sequence[str], series: Mapping[str, Mapping[str, float]]) -> str:
    """A line for each series of values by day."""
    values = [value for line in series.values() for value in line.values()]
    if len(days) < 2 or not values:
        return ""
    left, right, top, bottom = 60, _WIDTH - 110, 28, _HEIGHT - 22
    low, high = min(values), max(values)
    x_of = {day: left + (right - left) * at / (len(days) - 1) for at, day in enumerate(days)}

    def y_of(value: float) -> float:
        return bottom - (bottom - top) * (value - low) / ((high - low) or 1)

    parts = [_label(left, _HEIGHT - 4, days[0]), _label(right, _HEIGHT - 4, days[-1], "end")]
    for value in (low, (low + high) / 2, high):
        parts.append(f'<path d="M{left} {y_of(value):.1f}H{right}" stroke="#8884"/>')
        parts.append(_label(left - 6, y_of(value) + 4, f"{value:,.0f}", "end"))
    for at, (name, line) in enumerate(series.items()):
        colour = _COLOURS[at % len(_COLOURS)]
        points = " ".join(f"{x_of[day]:.1f},{y_of(value):.1f}" for day, value in line.items())
        parts.append(f'<polyline points="{points}" fill="none" stroke="{colour}"/>')
        parts.append(_label(right + 8, top + 8 + 16 * at, name, fill=colour))
    return _svg(title, _HEIGHT, parts)


def bars(title: str, rows: Sequence[tuple[str, float]], pattern: str) -> str:
    """The largest few of some labelled values, each shown with a format `pattern`."""
    largest = sorted((row for row in rows if row[1]), key=lambda row: -abs(row[1]))[:_BARS]
    if not largest:
        return ""
    largest.sort(key=lambda row: -row[1])
    left, right = 250, _WIDTH - 125
    low, high = min(0.0, largest[-1][1]), max(0.0, largest[0][1])
    scale = (right - left) / (high - low)
    parts = []
    for at, (name, value) in enumerate(largest):
        y = 26 + 18 * at
        start = left + (min(0.0, value) - low) * scale
        parts.append(_label(0, y + 11, name if len(name) < 34 else name[:32] + "…"))
        parts.append(
            f'<rect x="{start:.1f}" y="{y}" width="{abs(value) * scale:.1f}" height="13" '
            f'fill="{_COLOURS[value < 0]}"/>'
        )
        parts.append(_label(_WIDTH, y + 11, format(value, pattern), "end"))
    return _svg(title, 30 + 18 * len(largest), parts)
