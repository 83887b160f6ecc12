import { el, note, section, table } from "./elements.js";
import { fixed, percent, say } from "./format.js";
import { plot, reading, shape, ticks } from "./plot.js";
import { data, state } from "./state.js";

const SWEEP_FIGURES = ["return", "volatility", "drawdown", "yield", "turnover", "trackingError"];

const original = () => say(data.sweep?.isFile ? "file" : "rulebook");

/** An index under each combination of some rules' values. */
export function sweepView() {
  if (!data.sweep) return [];
  const { span, isAnnual, rules, trials } = data.sweep;
  const hasCost = trials[0].afterCost != null;
  const headers = [
    "#",
    ...rules.map((rule) => `>${rule}`),
    ...SWEEP_FIGURES.map((key) => `>${say(key)}`),
    ...(hasCost ? [`>${say("sweep.afterCost")}`] : []),
  ];
  const errors = new Set(trials.flatMap(({ error }) => error ?? []));
  return [
    section(
      data.indices[0].name[state.lang],
      note(say("span", ...span), " · ", say(isAnnual ? "sweep.annual" : "sweep.whole")),
    ),
    section(say("sweep.chart"), scatter(data.sweep)),
    section(
      say("sweep.trials"),
      table(
        headers,
        trials,
        ({ values, figures, afterCost }, number) => [
          number ? String(number) : el("b", {}, original()),
          ...rules.map((_, at) => values[at]),
          ...figures.map((figure) => percent(figure, 2)),
          ...(hasCost ? [percent(afterCost, 2)] : []),
        ],
        100,
      ),
      ...[...errors].map((error) => note(error)),
    ),
    splitSection(data.sweep),
  ];
}

/** @param {Sweep} sweep */
function splitSection({ split, rules, trials }) {
  if (!split) return null;
  const sides = ["split.before", "split.after"].flatMap((side) =>
    ["return", "volatility", "rank"].map((figure) => `>${say(side, say(figure))}`),
  );
  const cells = (/** @type {TrialPart | null} */ part) => [
    percent(part?.return, 2),
    percent(part?.volatility, 2),
    fixed(part?.rank, 0),
  ];
  const correlation = split.rank_correlation;
  return section(
    say("split", split.date),
    table(
      ["#", ...rules.map((rule) => `>${rule}`), ...sides],
      trials,
      ({ values, before, after }, number) => [
        number ? String(number) : el("b", {}, original()),
        ...rules.map((_, at) => values[at]),
        ...cells(before),
        ...cells(after),
      ],
      100,
    ),
    note(say("split.note")),
    correlation != null && note(say("split.correlation", fixed(correlation, 2))),
  );
}

/** @param {Sweep} sweep */
function scatter({ rules, trials }) {
  const dots = trials
    .flatMap(({ values, figures: [gain, , , , turnover] }, number) =>
      gain == null || turnover == null ? [] : { number, values, gain, turnover: turnover * 100 },
    )
    .sort((a, b) => a.turnover - b.turnover);
  if (!dots.length) return null;
  const { marks, places } = ticks(dots.map(({ turnover }) => turnover));
  const { element, svg, x, y, labelAcross, readout } = plot({
    title: say("sweep.chart"),
    height: 320,
    across: [marks[0], marks[marks.length - 1]],
    values: dots.map(({ gain }) => gain),
    isRate: true,
  });
  for (const mark of marks) labelAcross(mark, `${fixed(mark, places)}%`);
  for (const { number, gain, turnover } of dots) {
    const [cx, cy] = [x(turnover), y(gain)];
    svg.append(
      shape("circle", { class: number ? "solid s0" : "line s2", cx, cy, r: number ? 4 : 7 }),
    );
    if (!number || dots.length <= 40)
      svg.append(
        shape(
          "text",
          { class: "label", x: cx, y: cy + (number ? -10 : 21), "text-anchor": "middle" },
          number ? String(number) : original(),
        ),
      );
  }
  readout(
    dots.map(({ turnover }) => turnover),
    (at) => {
      const { values, gain, turnover } = dots[at];
      const name = values.map((value, rule) => `${rules[rule]}=${value}`).join(", ") || original();
      return [
        el("b", {}, name),
        reading(say("return"), percent(gain, 2)),
        reading(say("turnover"), `${fixed(turnover, 2)}%`),
      ];
    },
  );
  return element;
}
