import { el, facts, note, section, stockLabel, table } from "./elements.js";
import { fixed, percent, points, say, term } from "./format.js";
import { state } from "./state.js";

/**
 * An index against its benchmark, and the sectors and stocks that made the difference.
 * @param {Benchmark | undefined} benchmark
 */
export function benchmarkSections(benchmark) {
  if (!benchmark) return [];
  const { name, figures, sectors, stocks } = benchmark;
  const headers = (/** @type {string[]} */ keys) => keys.map((key) => `>${say(`effect.${key}`)}`);
  const sum = (/** @type {number[]} */ effects) => effects.reduce((a, b) => a + b, 0);
  const sectorName = (/** @type {string} */ sector) =>
    sector ? term("sector", sector) : say("effect.rounding");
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
      table(
        [`~${say("effect.sector")}`, ...headers(["allocation", "selection", "dividends", "sum"])],
        sectors,
        ([sector, effects]) => [
          sectorName(sector),
          ...effects.map((effect) => points(effect)),
          el("b", {}, points(sum(effects))),
        ],
      ),
      note(say("effect.note")),
    ),
    section(
      say("effect.byStock"),
      table(
        [`~${say("stock")}`, ...headers(["selection", "dividends", "sum"])],
        stocks,
        ([code, effects]) => [
          stockLabel(code),
          ...effects.slice(1).map((effect) => points(effect)),
          el("b", {}, points(sum(effects))),
        ],
        20,
      ),
    ),
  ];
}
