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
 * @param {"cause" | "sector" | "clause"} kind
 * @param {string} name
 */
export const term = (kind, name) => words[state.lang][`${kind}.${name}`] ?? name;

/** @param {string[]} items */
export const listed = (items) => items.join(say("comma"));

/** @param {(string | false | null | undefined)[]} parts */
export const sentences = (...parts) => parts.filter(Boolean).join(state.lang === "ja" ? "" : " ");

/**
 * What a step rests on, in plain words.
 * @param {string} clauses A rulebook's sections, our readings of it, or a part of an index file.
 * @param {Index} index
 */
export function cited(clauses, { hasRulebook }) {
  const [sections, reading] = clauses.split(/(?:, )?reading /);
  const screen = sections.match(/^screen (\d+)$/);
  const name = screen ? say("clause.screen", screen[1]) : term("clause", sections);
  const subject = words[state.lang][`reading.${reading}`] ?? say("reading.other");
  const parts = [
    name && (hasRulebook ? say("clause", name) : name),
    reading && say("reading", reading, subject),
  ];
  return listed(parts.filter(Boolean));
}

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
 * The decimals that a column of weights needs, so that the smallest does not show as 0.00%.
 * @param {(number | null | undefined)[]} weights
 */
export function weightPlaces(weights) {
  const smallest = Math.min(1, ...weights.map((weight) => weight || 1));
  return Math.min(5, Math.max(2, Math.ceil(-Math.log10(smallest * 100))));
}

/**
 * A large number in few characters, as in 1.2T or 1.2兆.
 * @param {number} value
 */
export const compact = (value) =>
  value.toLocaleString(state.lang, { notation: "compact", maximumSignificantDigits: 3 });

/** @param {number} yen */
export const wholeYen = (yen) => say("yen", fixed(yen, 0));

/**
 * An amount that stands alone, as in ¥50 billion or 500億円.
 * @param {number} yen
 */
export const largeYen = (yen) =>
  Math.abs(yen) < 1e6
    ? wholeYen(yen)
    : say(
        "yen",
        yen.toLocaleString(state.lang, {
          notation: "compact",
          compactDisplay: "long",
          maximumSignificantDigits: 4,
          useGrouping: true,
        }),
      );

/**
 * One unit for a whole column of amounts: the largest in which the middle one is at least 1.
 * @param {number[]} amounts
 */
export function yenUnit(amounts) {
  const middle = amounts.map(Math.abs).sort((a, b) => a - b)[amounts.length >> 1] ?? 0;
  const power = (state.lang === "ja" ? [8, 6] : [9, 6]).find((it) => middle >= 10 ** it) ?? 0;
  const places = power && amounts.some((yen) => yen % 10 ** power) ? 2 : 0;
  return {
    heading: (/** @type {string} */ name) => say(`unit.${power}`, name),
    format: (/** @type {number} */ yen) => fixed(Math.abs(yen) / 10 ** power, places),
  };
}

/**
 * A fraction in percentage points, with its sign.
 * @param {number} fraction
 */
export function points(fraction, places = 2) {
  const digits = fixed(fraction * 100, places);
  return (fraction > 0 && /[1-9]/.test(digits) ? "+" : "") + digits;
}

/**
 * A chance. Only a certainty shows as 0% or 100%.
 * @param {number | null | undefined} chance
 */
export function chanceOf(chance) {
  if (chance && chance < 0.005) return "<1%";
  return chance && chance >= 0.995 && chance < 1 ? ">99%" : percent(chance, 0);
}

/** @param {number | null} days A trade's size in days of its stock's traded value. */
export const daysOf = (days) => (days && days < 0.005 ? "<0.01" : fixed(days, 2));

/**
 * The heading of a figure that is for a year, or else for all of a shorter period.
 * @type {(key: string, isAnnual: boolean) => string}
 */
export const perSpan = (key, isAnnual) => say(isAnnual ? "annualised" : "overPeriod", say(key));

/** @param {number} month From 0. */
export const monthName = (month) =>
  new Date(2000, month).toLocaleString(state.lang, { month: "short" });
