import { bar, controls, el, note, picker, section, stockLabel } from "./elements.js";
import { cited, fixed, percent, points, say, term, weightPlaces } from "./format.js";
import { data, state } from "./state.js";
import { table } from "./table.js";

/** @param {Past} history */
export function holdingsSection({ holdings, figures }) {
  const places = weightPlaces(holdings.map(([, , weight]) => weight));
  return section(
    say("holdings", figures.span[1]),
    table(
      holdings,
      [
        [`~${say("stock")}`, ([code]) => stockLabel(code)],
        [`>${say("price")}`, ([, price]) => fixed(price, 1)],
        [`>${say("weight")}`, ([, , weight]) => percent(weight, places)],
      ],
      { id: "holdings", limit: 12, isNarrow: true, style: "holdings" },
    ),
  );
}

/** @param {Past} history */
export function sectorsSection({ holdings }) {
  /** @type {Map<string, number>} */
  const sectors = new Map();
  for (const [code, , weight] of holdings) {
    const sector = term("sector", data.stocks[code]?.[2] ?? "unclassified");
    sectors.set(sector, (sectors.get(sector) ?? 0) + weight);
  }
  const rows = [...sectors].sort((a, b) => b[1] - a[1]);
  return section(
    say("sectors"),
    table(
      rows,
      [
        [`~${say("sector")}`, ([sector]) => sector],
        ["=", ([, weight]) => bar([weight / rows[0][1], "s0"])],
        [`>${say("weight")}`, ([, weight]) => percent(weight)],
      ],
      { id: "sectors", limit: 12, isNarrow: true },
    ),
  );
}

/** @param {Past} history */
export function contributorsSection({ contributors }) {
  const period = contributors.find(({ name }) => name === state.contributors) ?? contributors[0];
  const label = (/** @type {string} */ name) => (name === "whole" ? say("wholeRun") : name);
  const largest = Math.max(...[...period.best, ...period.worst].map(([, part]) => Math.abs(part)));
  const side = (/** @type {"best" | "worst"} */ end) =>
    table(period[end], [
      [`~${say(`contributors.${end}`)}`, ([code]) => stockLabel(code)],
      ["=", ([, part]) => bar([Math.abs(part) / largest, part < 0 ? "down" : "up"])],
      [`>${say("points")}`, ([, part]) => points(part)],
    ]);
  const options = contributors.map(({ name }) => [name, label(name)]);
  return section(
    say("contributors"),
    controls(picker("contributors", say("period"), options, period.name)),
    el("div", "pair", side("best"), side("worst")),
    note(say("contributors.note", label(period.name), percent(period.return))),
  );
}

/** @param {Index} index */
export function adjustmentsSection(index) {
  const { adjustments } = index.history;
  const chosen = adjustments.find(({ year }) => year === state.adjustments) ?? adjustments.at(-1);
  if (!chosen) return null;
  const causes = [...chosen.causes].sort((a, b) => b[1] - a[1]);
  const years = adjustments.map(({ year }) => [year, year]).reverse();
  return section(
    say("adjustments", chosen.year),
    note(say("adjustments.note")),
    controls(picker("adjustments", say("year"), years, chosen.year)),
    el(
      "p",
      "legend",
      ...causes.map(([cause, count]) =>
        el("span", {}, term("cause", cause), el("b", {}, fixed(count, 0))),
      ),
    ),
    table(
      chosen.largest,
      [
        [`~${say("stock")}`, ([, code]) => stockLabel(code)],
        [say("date"), ([date]) => date],
        [`>${say("size")}`, ([, , , , size]) => `${points(size, 3)}%`],
        [say("cause"), ([, , cause]) => term("cause", cause)],
        [`~${say("section")}`, ([, , , clause]) => cited(clause, index)],
      ],
      { id: "adjustments", limit: 10, style: "adjustments" },
    ),
  );
}
