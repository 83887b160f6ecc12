import { bar, el, note, section, stockLabel } from "./elements.js";
import { chanceOf, daysOf, fixed, listed, say, sentences, term, yenUnit } from "./format.js";
import { data, state } from "./state.js";
import { table } from "./table.js";

/** @param {string[]} causes */
const causesOf = (causes) => listed([...new Set(causes.map((cause) => term("cause", cause)))]);

/** @param {{ final: boolean }} flow */
const finality = ({ final }) => say(final ? "flows.final" : "flows.open");

/**
 * The indices behind a flow. One that trades against the net says so.
 * @param {Flows["largest"][number]} flow
 */
function indicesOf({ parts, yen }) {
  const named = (/** @type {Index} */ { id, name }) =>
    parts[id] * yen < 0
      ? say("flows.part", name[state.lang], say(parts[id] > 0 ? "buy" : "sell"))
      : name[state.lang];
  return listed(data.indices.filter(({ id }) => Number(parts[id])).map(named));
}

/** What the tracking funds must buy and sell, by day and by stock. */
export function flowsView() {
  const { flows } = data;
  return flows ? [assetsSection(flows), calendarSection(flows), largestSection(flows)] : [];
}

/** @param {Flows} flows */
function assetsSection({ indices }) {
  const unit = yenUnit(indices.map(({ assets }) => assets));
  const described = (/** @type {Index} */ { name, about }) =>
    el("div", {}, name[state.lang], el("p", "note wide-only", about[state.lang]));
  return section(
    say("flows.assets"),
    note(say("flows.note", data.asOf)),
    table(indices, [
      [`~${say("index")}`, (_, at) => described(data.indices[at])],
      [`>${unit.heading(say("flows.assets"))}`, ({ assets }) => unit.format(assets)],
      [say("flows.review"), (tracked) => tracked.effective_date],
      [say("flows.status"), (tracked) => say(`flows.${tracked.status}`, tracked.base_date)],
    ]),
  );
}

/** @param {Flows} flows */
function calendarSection({ days }) {
  const unit = yenUnit(days.map(({ yen }) => yen));
  const most = Math.max(...days.map(({ yen }) => yen));
  return section(
    say("flows.calendar"),
    note(say(days.length ? "flows.calendar.note" : "flows.none")),
    days.length > 0 &&
      table(
        days,
        [
          [say("effective"), ({ date }) => date],
          [say("flows.tradeDate"), (day) => day.trade_date],
          [`>${unit.heading(say("flows.eachWay"))}`, ({ yen }) => unit.format(yen)],
          ["=", ({ yen }) => bar([yen / most, "s0"])],
          [`>${say("flows.buys")}`, ({ buys }) => fixed(buys, 0)],
          [`>${say("flows.sales")}`, ({ sales }) => fixed(sales, 0)],
          [`~${say("cause")}`, ({ causes }) => causesOf(causes)],
          [say("flows.status"), finality],
        ],
        { style: "flows" },
      ),
  );
}

/** @param {Flows} flows */
function largestSection({ largest, unsized }) {
  const unit = yenUnit(largest.map(({ yen }) => yen));
  const hasOdds = largest.some(({ chance }) => chance != null);
  return section(
    say("flows.largest"),
    note(
      sentences(
        say("flows.largest.note"),
        largest.some(({ caveats }) => caveats.length) && say("flows.starred"),
        unsized > 0 && say("flows.unsized", fixed(unsized, 0)),
      ),
    ),
    table(
      largest,
      [
        [`~${say("stock")}`, ({ code }) => stockLabel(code)],
        [`>${say("trades.days")}`, (flow) => daysOf(flow.days_of_traded_value)],
        [say("side"), ({ yen }) => say(yen > 0 ? "buy" : "sell")],
        [`>${unit.heading(say("amount"))}`, ({ yen }) => unit.format(yen)],
        [say("effective"), ({ date }) => date],
        [`~${say("cause")}`, (flow) => causesOf(flow.causes) + (flow.caveats.length ? " *" : "")],
        hasOdds && [`>${say("flows.chance")}`, ({ chance }) => chanceOf(chance)],
        [say("flows.status"), finality],
        data.indices.length > 1 && [`~${say("index")}`, indicesOf],
      ],
      { id: "largest", limit: 30, style: "flows" },
    ),
  );
}
