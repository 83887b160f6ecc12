import { choices, el, note } from "./elements.js";
import { percent, perSpan, say } from "./format.js";
import { figuresWithin, yearsOf } from "./performance.js";
import { choose, data, medium, state } from "./state.js";
import { table } from "./table.js";

const CUMULATIVE = ["m1", "m3", "m6", "ytd", "y1"];
const ANNUALISED = ["y3", "y5", "y10"];

/**
 * The reader's own period. It starts at the last close on or before the day that was typed.
 * @type {(indices: Index[]) => Period | undefined}
 */
function ownPeriod(indices) {
  if (![state.from, state.to].every((date) => /^\d{4}-\d\d-\d\d$/.test(date))) return undefined;
  const dates = indices.flatMap(({ history }) => history.dates).sort();
  const closeBy = (/** @type {string} */ day) => dates.filter((date) => date <= day).at(-1);
  /** @type {Span} */
  const span = [closeBy(state.from) ?? dates[0], closeBy(state.to) ?? dates[0]];
  if (span[0] >= span[1]) return undefined;
  const figures = data.indices.map(({ history }) => figuresWithin(history, span));
  return { name: "own", span, figures };
}

/**
 * The periods that these indices reach back to, the reader's own, and the one in force.
 * @param {Index[]} indices
 * @param {"shared" | "whole"} usual
 */
export function periodChoice(indices, usual) {
  const first = indices.map(({ history }) => history.dates[0]).sort()[0];
  const offered = (data.periods ?? []).filter(({ name, span }) =>
    name === "shared" ? indices.length > 1 : name === "whole" || span[0] >= first,
  );
  const named = (/** @type {string} */ wanted) => offered.find(({ name }) => name === wanted);
  const own = state.period === "own" ? ownPeriod(indices) : undefined;
  const period = own ?? named(state.period) ?? named(usual) ?? offered[offered.length - 1];
  const options = offered.map(({ name }) => [name, say(`period.${name}`)]);
  const isRefused = state.period === "own" && !own && !medium.isPaper;
  return {
    period,
    parts: [
      choices("period", say("period"), options, period.name),
      datesForm([period.span[0] < first ? first : period.span[0], period.span[1]], Boolean(own)),
    ],
    refusal: isRefused && el("p", { className: "refusal", role: "alert" }, say("period.refused")),
  };
}

/** @type {(span: Span, isChosen: boolean) => HTMLElement} */
function datesForm(span, isChosen) {
  const [from, to] = ["from", "to"].map((id, at) =>
    el("input", { id, type: "date", required: true, value: span[at], ariaLabel: say(id) }),
  );
  const apply = el(
    "button",
    { id: "period-own", ariaPressed: String(isChosen) },
    say("period.own"),
  );
  const form = el("form", "dates", from, el("span", { ariaHidden: "true" }, "–"), to, apply);
  form.onsubmit = (event) => {
    event.preventDefault();
    choose({ period: "own", from: from.value, to: to.value });
  };
  return form;
}

/**
 * The columns of return and risk. Yield and turnover are annualised if any row has a year, and a
 * shorter row then has none, so that a column never holds two units.
 * @type {(rows: { figures: Figures, variant: number }[]) => Column<{ figures: Figures, variant: number }>[]}
 */
export function figureColumns(rows) {
  const hasYear = (/** @type {{ figures: Figures }} */ row) => yearsOf(row.figures.span) >= 1;
  const isAnnual = rows.some(hasYear);
  /** @type {ReturnType<typeof figureColumns>} */
  const columns = ["return", "annual", "volatility", "drawdown"].map((key, at) => [
    `>${say(key)}`,
    ({ figures, variant }) => percent(figures.variants[variant]?.[at]),
  ]);
  for (const key of /** @type {const} */ (["yield", "turnover"])) {
    columns.push([
      `>${perSpan(key, isAnnual)}`,
      (row) => percent(hasYear(row) === isAnnual ? row.figures[key] : null),
    ]);
  }
  return columns.filter((_, at) => isAnnual || at !== 1);
}

/**
 * The returns over one month to ten years. A period that the run does not cover has none.
 * @type {(heading: string, rows: { label: () => Child, index: Index, variant: number }[]) => Child[]}
 */
export function trailingReturns(heading, rows) {
  /** @type {(name: string) => Column<(typeof rows)[number]>} */
  const column = (name) => [
    `>${say(`period.${name}`)}`,
    ({ index, variant }) => {
      const period = data.periods?.find((it) => it.name === name);
      const figures = period?.figures[data.indices.indexOf(index)];
      if (!figures || String(figures.span) !== String(period.span)) return percent(null);
      return percent(figures.variants[variant]?.[ANNUALISED.includes(name) ? 1 : 0]);
    },
  ];
  const columns = [...CUMULATIVE, ...ANNUALISED].map(column);
  const hasDash = rows.some((row, at) =>
    columns.some(([, cell]) => cell(row, at) === percent(null)),
  );
  return [
    table(rows, [[`~${heading}`, ({ label }) => label()], ...columns], {
      style: "trailing",
      groups: [
        ["", 1],
        [say("trailing.cumulative"), CUMULATIVE.length],
        [say("trailing.annualised"), ANNUALISED.length],
      ],
    }),
    hasDash && note(say("trailing.note")),
  ];
}

/**
 * An index's days and levels in a span of its own days.
 * @type {(history: Past, variant: number, span: Span) => { dates: string[], levels: number[] }}
 */
export function daysWithin({ dates, levels }, variant, span) {
  const [first, last] = span.map((date) => dates.indexOf(date));
  return {
    dates: dates.slice(first, last + 1),
    levels: levels[variant]?.slice(first, last + 1) ?? [],
  };
}
