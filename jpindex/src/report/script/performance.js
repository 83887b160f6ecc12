// Return and risk between any two days. The definitions are those of performance.rs, and a browser
// test holds the two together.

const MILLISECONDS_A_YEAR = 365.25 * 24 * 60 * 60 * 1000;
const BUSINESS_DAYS_A_YEAR = 245;

/** The kinds of return, in the order of every list "by variant". */
export const VARIANTS = ["price", "total", "net"];

/** @param {number[]} values */
export const sum = (values) => values.reduce((a, b) => a + b, 0);

/** @param {Span} span */
export const yearsOf = ([from, to]) => (Date.parse(to) - Date.parse(from)) / MILLISECONDS_A_YEAR;

/**
 * Each level's fall from the highest so far.
 * @param {number[]} levels
 */
export function falls(levels) {
  let peak = 0;
  return levels.map((level) => level / (peak = Math.max(peak, level)) - 1);
}

/**
 * An index's figures on those of its days that are in the span.
 * @type {(history: Past, span: Span) => Figures | null}
 */
export function figuresWithin({ dates, levels, income, turnover }, [from, to]) {
  const first = dates.findIndex((date) => date >= from);
  const last = dates.filter((date) => date <= to).length - 1;
  if (first < 0 || last <= first) return null;
  /** @type {Span} */
  const span = [dates[first], dates[last]];
  const years = yearsOf(span);
  const yearly = (/** @type {[number, number][]} */ days) =>
    sum(days.map(([at, size]) => (at > first && at <= last ? size : 0))) / Math.max(years, 1);
  return {
    span,
    variants: levels.map((all) => all && returnAndRisk(all.slice(first, last + 1), years)),
    yield: yearly(income),
    turnover: yearly(turnover),
  };
}

/** @type {(levels: number[], years: number) => (number | null)[]} */
function returnAndRisk(levels, years) {
  const growth = levels[levels.length - 1] / levels[0];
  const daily = levels.slice(1).map((level, at) => level / levels[at] - 1);
  const mean = sum(daily) / daily.length;
  const variance = sum(daily.map((it) => (it - mean) ** 2)) / (daily.length - 1);
  return [
    growth - 1,
    years >= 1 ? growth ** (1 / years) - 1 : null,
    daily.length > 1 ? Math.sqrt(variance * BUSINESS_DAYS_A_YEAR) : null,
    Math.min(...falls(levels)),
  ];
}

/**
 * The return of each year or month, by the first `length` characters of its dates.
 * @param {string[]} dates
 * @param {number[]} levels
 * @param {4 | 7} length
 */
export function returnsBy(dates, levels, length) {
  /** @type {Map<string, number>} */
  const returns = new Map();
  let opening = levels[0];
  for (let at = 1; at < dates.length; at++) {
    const key = dates[at].slice(0, length);
    if (dates[at + 1]?.startsWith(key)) continue;
    returns.set(key, levels[at] / opening - 1);
    opening = levels[at];
  }
  return returns;
}

/**
 * Whether the run misses some of a year (`2026`) or a month (`2026-06`).
 * @type {(history: Past, key: string) => boolean}
 */
export function isPart({ dates, endsMonth }, key) {
  const last = dates[dates.length - 1];
  const reachesEnd = endsMonth && (key.length > 4 || last.startsWith(`${key}-12`));
  return dates[0].startsWith(key) || (last.startsWith(key) && !reachesEnd);
}
