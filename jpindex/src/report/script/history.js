import { benchmarkSections } from "./benchmark.js";
import {
  bar,
  el,
  facts,
  indexPicker,
  note,
  picker,
  section,
  stockLabel,
  table,
  variantChoice,
} from "./elements.js";
import {
  cited,
  fixed,
  monthName,
  percent,
  points,
  returnsBy,
  say,
  star,
  term,
  weightOf,
} from "./format.js";
import { lineChart } from "./lines.js";
import { data, state } from "./state.js";

/** One index over its whole run. */
export function historyView() {
  const index = data.indices.find(({ id }) => id === state.index) ?? data.indices[0];
  const { history } = index;
  const { variant, control } = variantChoice([index]);
  const [levels, name] = [history.levels[variant] ?? [], say(`variant.${variant}`)];
  let peak = 0;
  const falls = levels.map((level) => level / (peak = Math.max(peak, level)) - 1);
  return [
    el("div", "controls", indexPicker(index), control),
    section(index.name[state.lang], note(say("span", ...history.figures.span)), ...summary(index)),
    section(
      name,
      lineChart(name, [{ name, style: "s0", dates: history.dates, values: levels }], {
        height: 240,
        format: (level) => fixed(level, 2),
      }),
    ),
    section(
      say("fall"),
      lineChart(say("fall"), [{ name, style: "down", dates: history.dates, values: falls }], {
        height: 170,
        area: true,
        isRate: true,
        format: percent,
      }),
    ),
    gapSection(history, variant),
    ...benchmarkSections(index.benchmark),
    monthlySection(history.dates, levels),
    el("div", "pair", holdingsSection(history), sectorsSection(history)),
    contributorsSection(history),
    adjustmentsSection(history),
  ];
}

/** @param {Index} index */
function summary({ history: { figures, levels, holdings }, afterCost }) {
  const variants = [0, 1, 2].filter((at) => levels[at]);
  const headers = ["level", "return", "annual", "volatility", "drawdown"].map(
    (key) => `>${say(key)}`,
  );
  const rows = variants.map((at) => [
    say(`variant.${at}`),
    fixed(levels[at]?.at(-1), 2),
    ...(figures.variants[at] ?? []).map((rate) => percent(rate)),
  ]);
  if (afterCost) {
    const { total_return, annual_return, volatility, drawdown } = afterCost.figures;
    rows.push([
      say("afterCost", afterCost.cost),
      fixed(afterCost.level, 2),
      ...[total_return, annual_return, volatility, drawdown].map((rate) => percent(rate)),
    ]);
  }
  const rates = table([say("variant"), ...headers], rows, (row) => row);
  rates.id = "summary";
  return [
    facts([
      [say("members"), fixed(holdings.length, 0)],
      [say("yield"), percent(figures.yield)],
      [say("turnover"), percent(figures.turnover)],
    ]),
    rates,
  ];
}

/**
 * The gap of the chosen variant, or else of the first that has published levels.
 * @type {(history: Past, variant: number) => Child}
 */
function gapSection({ gaps }, variant) {
  const shown = gaps[variant] ? variant : gaps.findIndex(Boolean);
  const [gap, name] = [gaps[shown], say(`variant.${shown}`)];
  if (!gap) return null;
  const line = {
    name,
    style: "s0",
    dates: gap.days.map(([date]) => date),
    values: gap.days.map(([, size]) => size),
  };
  return section(
    say("gap"),
    note(
      `${name} · `,
      say("gap.note", fixed(gap.largest[1], 2), gap.largest[0], fixed(gap.last, 2)),
      gap.isRebased && ` ${say("gap.rebased")}`,
    ),
    lineChart(say("gap"), [line], {
      height: 170,
      area: true,
      format: (size) => `${fixed(size, 2)} bp`,
    }),
  );
}

/** @type {(dates: string[], levels: number[]) => Child} */
function monthlySection(dates, levels) {
  const [years, months] = [returnsBy(dates, levels, 4), returnsBy(dates, levels, 7)];
  const numbers = [...Array(12).keys()];
  const shaded = (/** @type {number | undefined} */ rate) => {
    if (rate === undefined) return null;
    const cell = el("span", "heat", fixed(rate * 100, 1));
    cell.style.background = `color-mix(in srgb, var(--${rate < 0 ? "down" : "up"}) ${Math.min(Math.abs(rate) * 300, 36)}%, transparent)`;
    return cell;
  };
  const headers = [
    say("year"),
    ...numbers.map((month) => `>${monthName(month)}`),
    `>${say("fullYear")}`,
  ];
  return section(
    say("monthly"),
    table(headers, [...years].reverse(), ([year, rate]) => [
      year + star(dates, year),
      ...numbers.map((month) =>
        shaded(months.get(`${year}-${String(month + 1).padStart(2, "0")}`)),
      ),
      el("b", {}, fixed(rate * 100, 1)),
    ]),
    note(say("yearly.note")),
  );
}

/** @param {Past} history */
const holdingsSection = ({ holdings, figures }) =>
  section(
    say("holdings", figures.span[1]),
    table(
      [`~${say("stock")}`, `>${say("price")}`, `>${say("weight")}`],
      holdings,
      ([code, price, weight]) => [stockLabel(code), fixed(price, 1), weightOf(weight)],
      12,
    ),
  );

/** @param {Past} history */
function sectorsSection({ holdings }) {
  /** @type {Map<string, number>} */
  const sectors = new Map();
  for (const [code, , weight] of holdings) {
    const sector = term("sector", data.stocks[code]?.[1] ?? say("unclassified"));
    sectors.set(sector, (sectors.get(sector) ?? 0) + weight);
  }
  const rows = [...sectors].sort((a, b) => b[1] - a[1]);
  return section(
    say("sectors"),
    table(
      [say("sector"), "=", `>${say("weight")}`],
      rows,
      ([sector, weight]) => [sector, bar([weight / rows[0][1], "s0"]), percent(weight)],
      12,
    ),
  );
}

/** @param {Past} history */
function contributorsSection({ contributors }) {
  const period = contributors.find(({ name }) => name === state.contributors) ?? contributors[0];
  const label = (/** @type {string} */ name) => (name === "whole" ? say("period.whole") : name);
  const largest = Math.max(...[...period.best, ...period.worst].map(([, part]) => Math.abs(part)));
  const side = (/** @type {"best" | "worst"} */ end) =>
    table(
      [`~${say(`contributors.${end}`)}`, "=", `>${say("points")}`],
      period[end],
      ([code, part]) => [
        stockLabel(code),
        bar([Math.abs(part) / largest, part < 0 ? "down" : "up"]),
        points(part),
      ],
    );
  return section(
    say("contributors"),
    el(
      "div",
      "controls",
      picker(
        "contributors",
        say("period"),
        contributors.map(({ name }) => [name, label(name)]),
        period.name,
      ),
    ),
    el("div", "pair", side("best"), side("worst")),
    note(say("contributors.note", label(period.name), percent(period.return))),
  );
}

/** @param {Past} history */
function adjustmentsSection({ adjustments }) {
  const chosen = adjustments.find(({ year }) => year === state.adjustments) ?? adjustments.at(-1);
  if (!chosen) return null;
  const causes = [...chosen.causes].sort((a, b) => b[1] - a[1]);
  return section(
    say("adjustments", chosen.year),
    el(
      "div",
      "controls",
      picker(
        "adjustments",
        say("year"),
        adjustments.map(({ year }) => [year, year]).reverse(),
        chosen.year,
      ),
    ),
    el(
      "p",
      "legend",
      ...causes.map(([cause, count]) =>
        el("span", {}, el("b", {}, fixed(count, 0)), term("cause", cause)),
      ),
    ),
    table(
      [say("date"), `~${say("stock")}`, say("cause"), say("section"), `>${say("size")}`],
      chosen.largest,
      ([date, code, cause, clause, size]) => [
        date,
        stockLabel(code),
        term("cause", cause),
        cited(clause),
        `${points(size, 3)}%`,
      ],
      10,
    ),
    note(say("adjustments.note")),
  );
}
