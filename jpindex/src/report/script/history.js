import { benchmarkSections } from "./benchmark.js";
import {
  controls,
  el,
  facts,
  indexPicker,
  indexSection,
  note,
  section,
  shaded,
  star,
  variantChoice,
  variantName,
} from "./elements.js";
import { fixed, monthName, percent, perSpan, say, sentences } from "./format.js";
import { lineChart } from "./lines.js";
import {
  adjustmentsSection,
  contributorsSection,
  holdingsSection,
  sectorsSection,
} from "./members.js";
import { falls, isPart, returnsBy, yearsOf } from "./performance.js";
import { daysWithin, figureColumns, periodChoice, trailingReturns } from "./periods.js";
import { data, state } from "./state.js";
import { table } from "./table.js";

/** One index's factsheet. */
export function historyView(
  index = data.indices.find(({ id }) => id === state.index) ?? data.indices[0],
) {
  const { history } = index;
  const { variant, control } = variantChoice([index]);
  const variants = [0, 1, 2].filter((at) => history.levels[at]);
  const trailing = variants.map((at) => ({ label: () => variantName(at), index, variant: at }));
  const { span, turnover, yield: income } = history.figures;
  const isAnnual = yearsOf(span) >= 1;
  return [
    controls(indexPicker(index), control),
    indexSection(
      index,
      "",
      facts([
        [say("asOf"), span[1]],
        [say("members"), fixed(history.holdings.length, 0)],
        [perSpan("yield", isAnnual), percent(income)],
        [perSpan("turnover", isAnnual), percent(turnover)],
      ]),
    ),
    section(say("trailing", span[1]), ...trailingReturns(say("variant"), trailing)),
    section(say("wholeRun"), note(say("span", ...span)), summary(index, variants, isAnnual)),
    ...periodSections(index, variant),
    gapSection(history, variant),
    ...benchmarkSections(index.benchmark),
    monthlySection(history, variant),
    el("div", "pair unpaired-on-paper", holdingsSection(history), sectorsSection(history)),
    contributorsSection(history),
    adjustmentsSection(index),
  ];
}

/** @type {(index: Index, variants: number[], isAnnual: boolean) => Child} */
function summary({ history: { figures, levels }, afterCost }, variants, isAnnual) {
  const rows = variants.map((at) => ({
    name: variantName(at),
    level: levels[at]?.at(-1),
    rates: figures.variants[at] ?? [],
  }));
  if (afterCost) {
    const { total_return, annual_return, volatility, drawdown } = afterCost.figures;
    const rates = [total_return, annual_return, volatility, drawdown];
    rows.push({ name: say("afterCost", afterCost.cost), level: afterCost.level, rates });
  }
  return table(
    rows,
    [
      [`~${say("variant")}`, ({ name }) => name],
      [`>${say("level")}`, ({ level }) => fixed(level, 2)],
      [`>${say("return")}`, ({ rates }) => percent(rates[0])],
      isAnnual && [`>${say("annual")}`, ({ rates }) => percent(rates[1])],
      [`>${say("volatility")}`, ({ rates }) => percent(rates[2])],
      [`>${say("drawdown")}`, ({ rates }) => percent(rates[3])],
    ],
    { style: "summary" },
  );
}

/**
 * The level and its falls, in the period that the reader has chosen.
 * @type {(index: Index, variant: number) => Child[]}
 */
function periodSections(index, variant) {
  const { period, parts, refusal } = periodChoice([index], "whole");
  const figures = period.figures[data.indices.indexOf(index)] ?? index.history.figures;
  const { dates, levels } = daysWithin(index.history, variant, figures.span);
  const name = variantName(variant);
  const row = { figures, variant };
  return [
    section(
      say("levels", name),
      note(say("span", ...figures.span)),
      controls(...parts),
      refusal,
      lineChart(name, [{ name, style: "s0", dates, values: levels }], {
        height: 240,
        format: (level) => fixed(level, 2),
      }),
      period.name !== "whole" &&
        facts(figureColumns([row]).map(([label, cell]) => [label.slice(1), String(cell(row, 0))])),
    ),
    section(
      say("fall"),
      lineChart(say("fall"), [{ name, style: "down", dates, values: falls(levels) }], {
        height: 170,
        area: true,
        isRate: true,
        format: percent,
      }),
    ),
  ];
}

/**
 * The gap of the chosen variant, or else of the first that has published levels.
 * @type {(history: Past, variant: number) => Child}
 */
function gapSection({ gaps }, variant) {
  const shown = gaps[variant] ? variant : gaps.findIndex(Boolean);
  const gap = gaps[shown];
  if (!gap) return null;
  const line = {
    name: variantName(shown),
    style: "s0",
    dates: gap.days.map(([date]) => date),
    values: gap.days.map(([, size]) => size),
  };
  return section(
    say("gap"),
    note(
      `${line.name} · `,
      sentences(
        say("gap.note", fixed(gap.largest[1], 2), gap.largest[0], fixed(gap.last, 2)),
        gap.isRebased && say("gap.rebased"),
      ),
    ),
    lineChart(say("gap"), [line], {
      height: 170,
      area: true,
      format: (size) => `${fixed(size, 2)} bp`,
    }),
  );
}

/** @type {(history: Past, variant: number) => Child} */
function monthlySection(history, variant) {
  const levels = history.levels[variant] ?? [];
  const years = returnsBy(history.dates, levels, 4);
  const months = returnsBy(history.dates, levels, 7);
  /** @type {Column<[string, number]>[]} */
  const columns = [...Array(12).keys()].map((month) => [
    `>${monthName(month)}`,
    ([year]) => {
      const key = `${year}-${String(month + 1).padStart(2, "0")}`;
      const rate = months.get(key);
      if (rate === undefined) return null;
      return shaded(rate / 0.12, fixed(rate * 100, 1), star(isPart(history, key)));
    },
  ]);
  return section(
    say("monthly", variantName(variant)),
    table(
      [...years].reverse(),
      [
        [say("year"), ([year]) => year],
        ...columns,
        [
          `>${say("fullYear")}`,
          ([year, rate]) => el("b", {}, fixed(rate * 100, 1), star(isPart(history, year))),
        ],
      ],
      { style: "monthly" },
    ),
    note(say("monthly.note")),
  );
}
