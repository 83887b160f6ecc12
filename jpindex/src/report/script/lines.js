import { el } from "./elements.js";
import { monthName } from "./format.js";
import { plot, reading, shape } from "./plot.js";
import { medium, state } from "./state.js";

/**
 * A name after a sample of its line, whose dashes tell it apart without colour.
 * @type {(name: string, style: string) => HTMLElement}
 */
export const keyed = (name, style) =>
  el(
    "span",
    "keyed",
    shape(
      "svg",
      { class: "key", "aria-hidden": "true" },
      shape("path", { class: `line ${style}`, d: "M0 5H26" }),
    ),
    name,
  );

/**
 * As many starts of years, of months or else days as there is room to label.
 * @param {string[]} dates
 */
function dateLabels(dates) {
  const starts = (/** @type {number} */ length) =>
    dates.filter((date, at) => at && !dates[at - 1].startsWith(date.slice(0, length)));
  const [years, months] = [starts(4), starts(7)];
  const month = (/** @type {string} */ date) =>
    state.lang === "ja"
      ? `${date.slice(0, 4)}/${+date.slice(5, 7)}`
      : `${monthName(+date.slice(5, 7) - 1)} ${date.slice(0, 4)}`;
  const labels =
    years.length > 2
      ? years.map((date) => [date, date.slice(0, 4)])
      : months.length > 1
        ? months.map((date) => [date, month(date)])
        : dates.map((date) => [date, date.slice(5)]);
  const every = Math.ceil(labels.length / (medium.width / 80));
  return labels.filter((_, at) => at % every === 0);
}

/**
 * The places of the days to draw: the ends, and the high and the low of each `size` days.
 * @type {(values: number[], size: number) => number[]}
 */
function extremes(values, size) {
  const kept = new Set([0, values.length - 1]);
  for (let start = 0; start < values.length; start += size) {
    const bucket = values.slice(start, start + size);
    kept.add(start + bucket.indexOf(Math.min(...bucket)));
    kept.add(start + bucket.indexOf(Math.max(...bucket)));
  }
  return [...kept].sort((a, b) => a - b);
}

/**
 * A chart of daily series. An area is filled to zero.
 * @param {string} title
 * @param {Series[]} series
 * @param {{ height: number, format: (value: number) => string, log?: boolean, isRate?: boolean, area?: boolean }} options
 */
export function lineChart(title, series, { format, area, ...options }) {
  if (!series.length) return null;
  const dates = [...new Set(series.flatMap((line) => line.dates))].sort();
  const times = dates.map(Date.parse);
  const values = series.flatMap((line) => line.values);
  const { element, svg, x, y, labelAcross, readout } = plot({
    title,
    across: [times[0], times[times.length - 1]],
    values,
    ...options,
  });
  for (const [date, label] of dateLabels(dates)) {
    if (x(Date.parse(date)) < medium.width - label.length * 3) labelAcross(Date.parse(date), label);
  }
  for (const line of series) {
    // Wiggles finer than a few pixels would close up the dashes.
    const corners = extremes(line.values, Math.ceil((dates.length * 4) / medium.width)).map(
      (at) => `${x(Date.parse(line.dates[at])).toFixed(1)} ${y(line.values[at]).toFixed(1)}`,
    );
    const d = `M${corners.join("L")}`;
    if (area)
      svg.append(shape("path", { class: `area ${line.style}`, d: `${d}V${y(0)}H${x(times[0])}Z` }));
    svg.append(shape("path", { class: `line ${line.style}`, d }));
  }
  readout(times, (at) => [
    el("b", {}, dates[at]),
    ...series.flatMap((line) => {
      const value = line.values[line.dates.indexOf(dates[at])];
      return value === undefined ? [] : reading(keyed(line.name, line.style), format(value));
    }),
  ]);
  return element;
}
