import { state, words } from "./state.js";

/**
 * A phrase in the chosen language, with its slots filled.
 * @param {string} key
 * @param {(string | number)[]} slots
 */
export const say = (key, ...slots) =>
  (words[state.lang][key] ?? key).replace(/\{(\d)\}/g, (_, at) => String(slots[at]));

/**
 * A name from the data, translated if it is a known one.
 * @param {"cause" | "sector"} kind
 * @param {string} name
 */
export const term = (kind, name) => words[state.lang][`${kind}.${name}`] ?? name;

/** @param {string} clause A rulebook's section, or one of our readings. */
export const cited = (clause) => clause.replaceAll("reading ", say("reading"));

/**
 * @param {number | null | undefined} value
 * @param {number} places
 */
export function fixed(value, places) {
  if (value == null) return "–";
  const [whole, fraction] = Math.abs(value).toFixed(places).split(".");
  const digits = whole.replace(/\B(?=(\d{3})+$)/g, ",") + (fraction ? `.${fraction}` : "");
  return (value < 0 && /[1-9]/.test(digits) ? "−" : "") + digits;
}

/** @param {number | null | undefined} fraction */
export const percent = (fraction, places = 1) =>
  fraction == null ? "–" : `${fixed(fraction * 100, places)}%`;

/**
 * A weight. A small one is in basis points, so that it never shows as 0.00%.
 * @param {number | null | undefined} fraction
 */
export const weightOf = (fraction) =>
  fraction && fraction < 0.001 ? `${fixed(fraction * 10000, 2)} bp` : percent(fraction, 2);

/**
 * A large number in few characters, as in 1.2T or 1.2兆.
 * @param {number} value
 */
export const compact = (value) =>
  value.toLocaleString(state.lang, { notation: "compact", maximumSignificantDigits: 3 });

/**
 * A fraction in percentage points, with its sign.
 * @param {number} fraction
 */
export const points = (fraction, places = 2) =>
  (fraction > 0 ? "+" : "") + fixed(fraction * 100, places);

/** @param {number} month From 0. */
export const monthName = (month) =>
  new Date(2000, month).toLocaleString(state.lang, { month: "short" });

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
 * A star if the dates miss part of the year. The exchange's last day is the 28th to the 30th.
 * @param {string[]} dates
 * @param {string} year
 */
export const star = (dates, year) =>
  dates[0].startsWith(year) || dates[dates.length - 1] < `${year}-12-28` ? "*" : "";
