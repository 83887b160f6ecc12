import { choices, el, note, section, table, variantChoice } from "./elements.js";
import { fixed, percent, returnsBy, say, star } from "./format.js";
import { keyed, lineChart } from "./lines.js";
import { choose, data, state } from "./state.js";

/** The indices side by side. */
export function overviewView() {
  const periods = data.periods ?? [];
  const period = periods.find(({ name }) => name === state.period) ?? periods[periods.length - 1];
  const { variant, control } = variantChoice(data.indices);
  const rows = data.indices.flatMap(({ name, history }, at) => {
    const [levels, figures] = [history.levels[variant], period.figures[at]];
    if (!levels || !figures) return [];
    const [first, last] = figures.span.map((date) => history.dates.indexOf(date));
    const values = levels.slice(first, last + 1).map((level) => (100 * level) / levels[first]);
    const dates = history.dates.slice(first, last + 1);
    const years = returnsBy(history.dates, levels, 4);
    return { name: name[state.lang], style: `s${at % 5}`, dates, values, figures, years, history };
  });
  const missing = data.indices
    .filter(({ history }) => !history.levels[variant])
    .map(({ name }) => name[state.lang]);
  const years = [...new Set(rows.flatMap((row) => [...row.years.keys()]))].sort().reverse();
  const title = say("rebased", say(`variant.${variant}`));
  const headers = ["return", "annual", "volatility", "drawdown", "yield", "turnover"].map(
    (key) => `>${say(key)}`,
  );
  const yearly = table([say("year"), ...rows.map(({ name }) => `>${name}`)], years, (year) => [
    year,
    ...rows.map((row) =>
      el(
        "span",
        {},
        percent(row.years.get(year)),
        el("span", "star", row.years.has(year) && star(row.history.dates, year)),
      ),
    ),
  ]);
  yearly.className = "even";
  return [
    el(
      "div",
      "controls",
      control,
      choices(
        "period",
        say("period"),
        periods.map(({ name }) => [name, say(`period.${name}`)]),
        period.name,
      ),
      el(
        "button",
        { id: "log", ariaPressed: String(state.log), onclick: () => choose({ log: !state.log }) },
        say("log"),
      ),
    ),
    section(
      title,
      note(say("span", ...period.span)),
      lineChart(title, rows, {
        height: state.width < 600 ? 260 : 360,
        log: state.log,
        format: (value) => fixed(value, 2),
      }),
      table(
        [`~${say("index")}`, ...headers, `>${say("from")}`],
        rows,
        ({ name, style, figures }) => [
          keyed(name, style),
          ...[...(figures.variants[variant] ?? []), figures.yield, figures.turnover].map((rate) =>
            percent(rate),
          ),
          figures.span[0],
        ],
      ),
      missing.length > 0 && note(say("variant.missing", missing.join(", "))),
      note(el("a", { href: "#basis" }, say("seeDefinitions"))),
    ),
    section(say("yearly"), yearly, note(say("yearly.note"))),
  ];
}
