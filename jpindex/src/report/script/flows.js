import { bar, note, section, stockLabel, table } from "./elements.js";
import { compact, fixed, percent, say, term } from "./format.js";
import { data, state } from "./state.js";

/** @param {number} yen */
const shortYen = (yen) => say("flows.yen", compact(Math.abs(yen)));

/** @param {string[]} causes */
const causesOf = (causes) => [...new Set(causes.map((cause) => term("cause", cause)))].join(", ");

/** @param {boolean} isFinal */
const finality = (isFinal) => say(isFinal ? "flows.final" : "flows.open");

/** What the tracking funds must buy and sell, by day and by stock. */
export function flowsView() {
  if (!data.flows) return [];
  const { asOf, indices, days, largest } = data.flows;
  const most = Math.max(...days.map(({ yen }) => yen));
  const hasOdds = largest.some(({ chance }) => chance != null);
  return [
    section(
      say("flows.assets"),
      table(
        [`~${say("index")}`, `>${say("flows.assets")}`, say("flows.review"), ""],
        indices,
        (tracked, at) => [
          data.indices[at].name[state.lang],
          shortYen(tracked.assets),
          tracked.effective_date,
          say(`flows.${tracked.status}`, tracked.base_date),
        ],
      ),
      note(say("flows.note", asOf)),
    ),
    section(
      say("flows.calendar"),
      table(
        [
          say("date"),
          "=",
          `>${say("flows.eachWay")}`,
          `>${say("flows.buys")}`,
          `>${say("flows.sales")}`,
          `~${say("flows.cause")}`,
          "",
        ],
        days,
        (day) => [
          day.date,
          bar([day.yen / most, "s0"]),
          shortYen(day.yen),
          fixed(day.buys, 0),
          fixed(day.sales, 0),
          causesOf(day.causes),
          finality(day.final),
        ],
      ),
    ),
    section(
      say("flows.largest"),
      table(
        [
          `~${say("stock")}`,
          `>${say("trades.days")}`,
          `>${say("flows.trade")}`,
          say("date"),
          `~${say("flows.cause")}`,
          hasOdds ? `>${say("flows.chance")}` : "",
        ],
        largest,
        (flow) => [
          stockLabel(flow.code),
          fixed(flow.days_of_traded_value, 1),
          say(flow.yen > 0 ? "flows.buy" : "flows.sell", shortYen(flow.yen)),
          flow.date,
          causesOf(flow.causes) + (flow.caveats.length ? " *" : ""),
          hasOdds ? percent(flow.chance, 0) : finality(flow.final),
        ],
        30,
      ),
      note(say("flows.largest.note")),
    ),
  ];
}
