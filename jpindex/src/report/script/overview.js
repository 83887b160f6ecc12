import { controls, el, note, section, star, variantChoice, variantName } from "./elements.js";
import { fixed, listed, percent, say, sentences } from "./format.js";
import { keyed, lineChart } from "./lines.js";
import { isPart, returnsBy } from "./performance.js";
import { daysWithin, figureColumns, periodChoice, trailingReturns } from "./periods.js";
import { choose, data, medium, state } from "./state.js";
import { table } from "./table.js";

/** @param {Index} index */
const lineStyle = (index) => `s${data.indices.indexOf(index) % 5}`;

/** The indices side by side. */
export function overviewView() {
  const { variant, control } = variantChoice(data.indices);
  const indices = data.indices.filter(({ history }) => history.levels[variant]);
  const missing = data.indices.filter((index) => !indices.includes(index));
  const { period, parts, refusal } = periodChoice(data.indices, "shared");
  const isLog = state.scale === "log";
  const onclick = () => choose({ scale: isLog ? "" : "log" });
  const scale = el("button", { id: "log", ariaPressed: String(isLog), onclick }, say("log"));
  const trailing = indices.map((index) => ({
    label: () => index.name[state.lang],
    index,
    variant,
  }));
  return [
    controls(control, scale),
    controls(...parts),
    refusal,
    section(
      say("rebased", variantName(variant)),
      note(say("span", ...period.span)),
      ...comparison(indices, variant, period),
      missing.length > 0 &&
        note(say("variant.missing", listed(missing.map(({ name }) => name[state.lang])))),
    ),
    section(
      say("trailing.of", variantName(variant), data.asOf),
      ...trailingReturns(say("index"), trailing),
    ),
    yearlySection(indices, variant),
    section(
      say("about"),
      el(
        "dl",
        "definitions",
        ...data.indices.flatMap(({ name, about }) => [
          el("dt", {}, name[state.lang]),
          el("dd", {}, about[state.lang]),
        ]),
      ),
    ),
  ];
}

/** @type {(indices: Index[], variant: number, period: Period) => Child[]} */
function comparison(indices, variant, period) {
  const rows = indices.flatMap((index) => {
    const figures = period.figures[data.indices.indexOf(index)];
    if (!figures) return [];
    const { dates, levels } = daysWithin(index.history, variant, figures.span);
    const values = levels.map((level) => (100 * level) / levels[0]);
    return {
      name: index.name[state.lang],
      style: lineStyle(index),
      dates,
      values,
      figures,
      variant,
    };
  });
  const startsLate = rows.some(({ figures }) => figures.span[0] !== period.span[0]);
  return [
    lineChart(say("rebased", variantName(variant)), rows, {
      height: medium.width < 700 ? 260 : 360,
      log: state.scale === "log",
      format: (value) => fixed(value, 2),
    }),
    table(
      rows,
      [
        [`~${say("index")}`, ({ name, style }) => keyed(name, style)],
        ...figureColumns(rows),
        startsLate && [`>${say("from")}`, ({ figures }) => figures.span[0]],
      ],
      { style: "figures" },
    ),
    startsLate && note(say("startsLate")),
  ];
}

/** @type {(indices: Index[], variant: number) => Child} */
function yearlySection(indices, variant) {
  const returns = indices.map(({ history }) =>
    returnsBy(history.dates, history.levels[variant] ?? [], 4),
  );
  const years = [...new Set(returns.flatMap((byYear) => [...byYear.keys()]))].sort().reverse();
  /** @type {Column<string>[]} */
  const columns = indices.map(({ name, history }, at) => [
    `>${name[state.lang]}`,
    (year) =>
      el(
        "span",
        {},
        percent(returns[at].get(year)),
        star(returns[at].has(year) && isPart(history, year)),
      ),
  ]);
  const startsDiffer = new Set(indices.map(({ history }) => history.dates[0])).size > 1;
  const starts = indices.map(({ name, history }) =>
    say("yearly.start", name[state.lang], history.dates[0]),
  );
  return section(
    say("yearly", variantName(variant)),
    table(years, [[say("year"), (year) => year], ...columns], { style: "even" }),
    note(sentences(say("yearly.note"), startsDiffer && say("yearly.starts", listed(starts)))),
  );
}
