import { el, facts, note, section, stockLabel } from "./elements.js";
import { fixed, percent, points, say, term } from "./format.js";
import { sum } from "./performance.js";
import { state } from "./state.js";
import { table } from "./table.js";

/**
 * An index against its benchmark, and the sectors and stocks that made the difference.
 * @param {Benchmark | undefined} benchmark
 */
export function benchmarkSections(benchmark) {
  if (!benchmark) return [];
  const { name, figures, sectors, stocks } = benchmark;
  /** @type {Column<[string, number[]]>[]} */
  const effects = ["allocation", "selection", "dividends"].map((key, at) => [
    `>${say(`effect.${key}`)}`,
    ([, sizes]) => points(sizes[at]),
  ]);
  effects.push([`>${say("effect.sum")}`, ([, sizes]) => el("b", {}, points(sum(sizes)))]);
  const rounding = sectors.filter(([sector]) => !sector);
  /** @type {[string, number[]][]} */
  const bySector = [...sectors.filter(([sector]) => sector), ...rounding].map(([sector, sizes]) => [
    sector ? term("sector", sector) : say("effect.rounding"),
    sizes,
  ]);
  const totals = [0, 1, 2].map((at) => sum(sectors.map(([, sizes]) => sizes[at])));
  bySector.push([say("effect.all"), totals]);
  return [
    section(
      say("benchmark", name[state.lang]),
      note(say("span", figures.from, figures.to)),
      facts([
        [say("benchmark.excess"), points(figures.excess_return)],
        [say("trackingError"), percent(figures.tracking_error)],
        [say("benchmark.ratio"), fixed(figures.information_ratio, 2)],
        [say("benchmark.beta"), fixed(figures.beta, 2)],
        [say("benchmark.activeShare"), percent(figures.active_share)],
      ]),
    ),
    section(
      say("effect.bySector"),
      note(say("effect.note")),
      table(bySector, [[`~${say("sector")}`, ([sector]) => sector], ...effects], {
        style: "tight totalled",
      }),
    ),
    section(
      say("effect.byStock"),
      table(stocks, [[`~${say("stock")}`, ([code]) => stockLabel(code)], ...effects.slice(1)], {
        id: "effects",
        limit: 20,
        isNarrow: true,
      }),
    ),
  ];
}
