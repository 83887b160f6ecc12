import { bar, facts, note, section, stockLabel } from "./elements.js";
import { chanceOf, daysOf, fixed, largeYen, points, say, sentences } from "./format.js";
import { sum } from "./performance.js";
import { signed } from "./ranking.js";
import { data } from "./state.js";
import { table } from "./table.js";

/** A chance this near 0 or 1 is as good as settled. */
const SETTLED = 0.02;

/**
 * The stocks whose place is still open, if the odds were asked for.
 * @type {(review: Review, verdicts: Verdict[], index: Index) => Child}
 */
export function oddsSection({ outlook, status, isInitial }, verdicts, { hasRulebook }) {
  if (!outlook?.odds) return null;
  const { paths, floatsDrawn } = outlook.odds;
  if (status !== "preview" && !floatsDrawn) return section(say("odds"), note(say("odds.final")));
  const open = verdicts
    .map((verdict) => ({ ...verdict, chance: verdict.chance ?? 0 }))
    .filter(({ chance }) => chance >= SETTLED && chance <= 1 - SETTLED)
    .sort((a, b) => b.chance - a.chance);
  return section(
    say("odds"),
    note(
      sentences(
        say("odds.note", fixed(paths, 0)),
        floatsDrawn > 0 && say("odds.floats", fixed(floatsDrawn, 0)),
        status === "preview" && say("odds.leavesOut"),
        status === "preview" && hasRulebook && say("odds.discretion"),
      ),
    ),
    table(
      open,
      [
        [`~${say("stock")}`, ({ code }) => stockLabel(code)],
        [`>${say("chance")}`, ({ chance }) => chanceOf(chance)],
        ["=", ({ chance }) => bar([chance, "keep"])],
        [say("today"), ({ decision }) => signed(decision, isInitial)],
        open.some(({ rank }) => rank) && [`>${say("rank")}`, ({ rank }) => fixed(rank, 0)],
      ],
      { id: "odds", limit: 25, style: "odds" },
    ),
  );
}

/** @type {(outlook: Outlook, isInitial: boolean) => Child} */
export function nearSection({ near }, isInitial) {
  if (!near.length) return null;
  const change = (/** @type {number | null} */ by) => (by == null ? "–" : `${points(by, 1)}%`);
  return section(
    say("near"),
    note(say("near.note")),
    table(
      near,
      [
        [`~${say("stock")}`, ({ code }) => stockLabel(code)],
        [say("today"), ({ decision }) => signed(decision, isInitial)],
        [`>${say("near.price")}`, (it) => change(it.price_change)],
        [`>${say("near.dividend")}`, (it) => change(it.dividend_change)],
        [`>${say("rank")}`, ({ rank }) => fixed(rank, 0)],
      ],
      { style: "tight" },
    ),
  );
}

/** @type {(outlook: Outlook) => Child} */
export function tradesSection({ fundSize, trades, turnover, oldWeights }) {
  if (!trades || !fundSize) return null;
  const buys = trades.filter(({ yen }) => yen > 0);
  const sales = trades.filter(({ yen }) => yen < 0);
  const total = (/** @type {typeof trades} */ side) =>
    largeYen(sum(side.map(({ yen }) => Math.abs(yen))));
  const isPartial = turnover == null && !Object.keys(oldWeights).length;
  return section(
    say("trades", largeYen(fundSize)),
    note(sentences(say("trades.note", data.asOf), isPartial && say("trades.partial"))),
    facts([
      [say("trades.bought", fixed(buys.length, 0)), total(buys)],
      [say("trades.sold", fixed(sales.length, 0)), total(sales)],
    ]),
    table(
      trades,
      [
        [`~${say("stock")}`, ({ code }) => stockLabel(code)],
        [say("side"), ({ yen }) => say(yen > 0 ? "buy" : "sell")],
        [`>${say("unit.0", say("amount"))}`, ({ yen }) => fixed(Math.abs(yen), 0)],
        [`>${say("price")}`, ({ price }) => fixed(price, 1)],
        [`>${say("trades.lots")}`, ({ lots }) => fixed(Math.abs(lots), 0)],
        [`>${say("trades.days")}`, ({ days }) => daysOf(days)],
      ],
      { id: "trades", limit: 25, style: "trades" },
    ),
  );
}
