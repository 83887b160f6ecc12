import { controls, el, facts, indexSection, note, picker, section, shaded } from "./elements.js";
import { fixed, listed, percent, perSpan, say } from "./format.js";
import { scatter } from "./scatter.js";
import { data, state } from "./state.js";
import { table } from "./table.js";

/** @typedef {{ name: string, heading: string, value: (trial: Trial) => number | null | undefined }} Measure */

const original = () => say(data.indices[0].hasRulebook ? "rulebook" : "file");

/** @param {Trial} trial */
const trialLabel = ({ values }) => values.join(" / ") || original();

/** @type {(sweep: Sweep, trial: Trial) => string} */
const trialName = ({ rules }, { values }) =>
  listed(values.map((value, at) => `${rules[at].name} = ${value}`)) || original();

/** @type {(sweep: Sweep) => Measure[]} The return comes first. */
function measuresOf({ isAnnual, trials }) {
  /** @type {Measure[]} */
  const measures = [
    ["return", perSpan("sweep.return", isAnnual)],
    ["volatility", say("volatility")],
    ["drawdown", say("drawdown")],
    ["yield", perSpan("yield", isAnnual)],
    ["turnover", perSpan("turnover", isAnnual)],
    ["tracking-error", say("trackingError")],
  ].map(([name, heading], at) => ({ name, heading, value: ({ figures }) => figures[at] }));
  if (trials[0].afterCost != null) {
    const heading = perSpan("sweep.afterCost", isAnnual);
    measures.splice(1, 0, { name: "after-cost", heading, value: ({ afterCost }) => afterCost });
  }
  return measures;
}

/** An index under each combination of some rules' values. */
export function sweepView() {
  const { sweep } = data;
  if (!sweep) return [];
  const { span, rules, trials } = sweep;
  const measures = measuresOf(sweep);
  const judge = measures.find(({ name }) => name === "after-cost") ?? measures[0];
  const best = trials
    .filter((trial) => judge.value(trial) != null)
    .sort((a, b) => Number(judge.value(b)) - Number(judge.value(a)))[0];
  const errors = new Set(trials.flatMap(({ error }) => error?.[state.lang] ?? []));
  const meanings = rules.flatMap(({ name, meaning }) => [
    el("dt", {}, name),
    el("dd", {}, meaning[state.lang]),
  ]);
  return [
    indexSection(
      data.indices[0],
      "",
      note(say("span", ...span), " · ", say("sweep.count", fixed(trials.length - 1, 0))),
      el("dl", "definitions", ...meanings),
      best &&
        facts([
          [say("sweep.best"), trialName(sweep, best)],
          [judge.heading, percent(judge.value(best), 2)],
          [say("sweep.original", original()), percent(judge.value(trials[0]), 2)],
        ]),
      note(say("sweep.hindsight")),
    ),
    heatSection(sweep, measures),
    scatterSection(sweep, measures, best),
    section(
      say("sweep.trials"),
      trialTable(sweep, "trials", best, measures.map(sortable)),
      ...[...errors].map((error) => note(say("sweep.failed", error))),
    ),
    splitSection(sweep),
  ];
}

/** @type {(measure: Measure) => Column<Trial>} */
const sortable = ({ name, heading, value }) => [
  `>${heading}`,
  (trial) => (name.endsWith("rank") ? fixed(value(trial), 0) : percent(value(trial), 2)),
  { name, value },
];

/** @type {(sweep: Sweep, id: string, best: Trial | null, columns: Column<Trial>[], groups?: [string, number][]) => Child} */
const trialTable = ({ rules, trials }, id, best, columns, groups) =>
  table(
    trials,
    [
      [
        rules.map(({ name }) => name).join(" / "),
        (trial) =>
          el("span", {}, trialLabel(trial), trial === best && el("span", "tag", say("sweep.tag"))),
        { name: "rules", value: (trial) => -trials.indexOf(trial) },
      ],
      ...columns,
    ],
    {
      id,
      limit: 100,
      style: id,
      groups,
      rowStyle: (trial) => (trial === best ? "best" : trial === trials[0] ? "original" : ""),
    },
  );

/**
 * With two rules, one figure on a grid of their values.
 * @type {(sweep: Sweep, measures: Measure[]) => Child}
 */
function heatSection({ rules, trials: [first, ...trials] }, measures) {
  if (rules.length !== 2) return null;
  const { name, heading, value } = measures.find((it) => it.name === state.figure) ?? measures[0];
  const [down, across] = [0, 1].map((at) => [...new Set(trials.map(({ values }) => values[at]))]);
  const gap = (/** @type {Trial} */ trial) => Number(value(trial)) - (value(first) ?? 0);
  const ran = trials.filter((trial) => value(trial) != null);
  const widest = Math.max(...ran.map((trial) => Math.abs(gap(trial)))) || 1;
  /** @type {Column<string>[]} */
  const columns = across.map((column) => [
    `>${column}`,
    (row) => {
      const trial = ran.find(({ values }) => values[0] === row && values[1] === column);
      return trial ? shaded(gap(trial) / widest, percent(value(trial), 2)) : percent(null);
    },
  ]);
  const options = measures.map((it) => [it.name, it.heading]);
  return section(
    say("sweep.heat", heading),
    note(say("sweep.heat.note", original(), percent(value(first), 2))),
    controls(picker("figure", say("sweep.figure"), options, name)),
    table(down, [[rules[0].name, (row) => row], ...columns], {
      style: "heat-map",
      groups: [
        ["", 1],
        [rules[1].name, across.length],
      ],
    }),
  );
}

/** @type {(sweep: Sweep, measures: Measure[], best: Trial | undefined) => Child} */
function scatterSection(sweep, measures, best) {
  const [first] = sweep.trials;
  const gain = measures[0];
  const turnover = measures.find(({ name }) => name === "turnover") ?? gain;
  const dots = [...new Set([first, best ?? first, ...sweep.trials])].flatMap((trial) => {
    const across = turnover.value(trial);
    const up = gain.value(trial);
    if (across == null || up == null) return [];
    const style = trial === first ? "line s2" : trial === best ? "solid s3" : "solid s0";
    return { across, up, style, label: trialLabel(trial), name: trialName(sweep, trial) };
  });
  return section(
    say("sweep.chart"),
    note(say("sweep.chart.note", sweep.rules.map(({ name }) => name).join(" / "), original())),
    scatter(say("sweep.chart"), [turnover.heading, gain.heading], dots),
  );
}

/** @param {Sweep} sweep */
function splitSection(sweep) {
  const { split, span } = sweep;
  if (!split) return null;
  /** @type {(side: "before" | "after") => Measure[]} */
  const measuresOn = (side) =>
    /** @type {const} */ (["return", "volatility", "rank"]).map((key) => ({
      name: `${side}-${key}`,
      heading: key === "return" ? perSpan("sweep.return", split[`is_annual_${side}`]) : say(key),
      value: (trial) => trial[side]?.[key],
    }));
  const measures = [...measuresOn("before"), ...measuresOn("after")];
  const correlation = split.rank_correlation;
  return section(
    say("split", split.date),
    note(say("split.note")),
    correlation != null && note(say("split.correlation", fixed(correlation, 2))),
    trialTable(sweep, "split", null, measures.map(sortable), [
      ["", 1],
      [say("span", span[0], split.date), 3],
      [say("span", split.date, span[1]), 3],
    ]),
  );
}
