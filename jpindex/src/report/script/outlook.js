import { bar, note, section, stockLabel, table } from "./elements.js";
import { fixed, percent, points, say } from "./format.js";
import { signed } from "./ranking.js";

/** A chance this near 0 or 1 is as good as settled. */
const SETTLED = 0.02;

/**
 * The stocks whose place is still open, if the odds were asked for.
 * @type {(outlook: Outlook, verdicts: Verdict[]) => Child}
 */
export function oddsSection({ paths, chances }, verdicts) {
  if (!paths) return null;
  const chanceOf = new Map(chances);
  const open = verdicts
    .map((verdict) => ({ ...verdict, chance: chanceOf.get(verdict.code) ?? 0 }))
    .filter(({ chance }) => chance >= SETTLED && chance <= 1 - SETTLED)
    .sort((a, b) => b.chance - a.chance);
  return section(
    say("odds"),
    note(say("odds.note", fixed(paths, 0))),
    table(
      [`~${say("stock")}`, `>${say("chance")}`, "=", say("today"), `>${say("rank")}`],
      open,
      ({ code, rank, decision, chance }) => [
        stockLabel(code),
        percent(chance, 0),
        bar([chance, "keep"]),
        signed(decision),
        fixed(rank, 0),
      ],
      25,
    ),
  );
}

/** @type {(outlook: Outlook) => Child} */
export function nearSection({ near }) {
  if (!near.length) return null;
  const change = (/** @type {number | null} */ by) => (by == null ? "–" : `${points(by, 1)}%`);
  return section(
    say("near"),
    note(say("near.note")),
    table(
      [
        `~${say("stock")}`,
        say("today"),
        `>${say("near.price")}`,
        `>${say("near.dividend")}`,
        `>${say("rank")}`,
      ],
      near,
      (it) => [
        stockLabel(it.code),
        signed(it.decision),
        change(it.price_change),
        change(it.dividend_change),
        fixed(it.rank, 0),
      ],
    ),
  );
}

/** @type {(outlook: Outlook) => Child} */
export const tradesSection = ({ fundSize, trades }) =>
  trades &&
  section(
    say("trades", fixed(fundSize, 0)),
    note(say("trades.note")),
    table(
      [
        `~${say("stock")}`,
        `>${say("trades.yen")}`,
        `>${say("trades.lots")}`,
        `>${say("trades.days")}`,
      ],
      trades,
      ({ code, yen, lots, days }) => [
        stockLabel(code),
        fixed(yen, 0),
        fixed(lots, 0),
        fixed(days, 2),
      ],
      25,
    ),
  );
