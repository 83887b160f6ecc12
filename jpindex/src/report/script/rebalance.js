import { bar, facts, note, section, stockLabel, table } from "./elements.js";
import { fixed, percent, say, weightOf } from "./format.js";
import { data, state } from "./state.js";

/** @param {number} yen */
const wholeYen = (yen) => say("flows.yen", fixed(yen, 0));

/** An account's orders, what they leave, and the dividends to expect. */
export function rebalanceView() {
  const { orders } = data;
  if (!orders) return [];
  const { stocks } = orders;
  const held = (/** @type {"shares_before" | "shares_after"} */ when) =>
    fixed(stocks.filter((stock) => stock[when] > 0).length, 0);
  const figures = [
    [say("orders.stocks"), held("shares_before"), held("shares_after")],
    [
      say("orders.cash"),
      wholeYen(Math.max(orders.cash, 0)),
      wholeYen(Math.floor(orders.cash_left)),
    ],
    [
      say("orders.trackingError"),
      percent(orders.tracking_error_before, 2),
      percent(orders.tracking_error_after, 2),
    ],
  ];
  const trades = stocks
    .filter((stock) => stock.shares_change)
    .sort((a, b) => Math.abs(b.yen) - Math.abs(a.yen));
  return [
    section(
      data.indices[0].name[state.lang],
      note(
        say("orders.note", orders.as_of),
        orders.effective_date && ` ${say("orders.target", orders.effective_date)}`,
        orders.cash < 0 && ` ${say("orders.withdrawal", wholeYen(-orders.cash))}`,
      ),
      facts([
        [say("orders.value"), wholeYen(orders.value)],
        [say("orders.bought"), wholeYen(orders.bought)],
        [say("orders.sold"), wholeYen(orders.sold)],
        [say("orders.cost"), wholeYen(orders.cost)],
        [say("orders.turnover"), percent(orders.turnover)],
      ]),
      table(["~", `>${say("orders.before")}`, `>${say("orders.after")}`], figures, (row) => row),
    ),
    section(say("view.rebalance"), trades.length ? ordersTable(trades) : note(say("orders.none"))),
    dividendsSection(orders),
  ];
}

/** @param {Orders["stocks"]} trades */
function ordersTable(trades) {
  const figures = ["shares", "price", "yen", "weightAfter", "indexWeight"];
  return table(
    [
      `~${say("stock")}`,
      "",
      ...figures.map((key) => `>${say(`orders.${key}`)}`),
      `>${say("trades.days")}`,
    ],
    trades,
    (order) => [
      stockLabel(order.code),
      say(order.shares_change > 0 ? "orders.buy" : "orders.sell"),
      fixed(Math.abs(order.shares_change), 0),
      fixed(order.price, 1),
      fixed(Math.abs(order.yen), 0),
      weightOf(order.weight_after),
      weightOf(order.index_weight),
      fixed(order.days_of_traded_value, 2),
    ],
    200,
  );
}

/** @param {Orders} orders */
function dividendsSection({ dividends, tax_rate }) {
  const most = Math.max(...dividends.map((month) => month.before_tax));
  const total = (/** @type {"before_tax" | "after_tax"} */ amount) =>
    wholeYen(dividends.reduce((sum, month) => sum + month[amount], 0));
  const beforeTax = say("orders.beforeTax");
  const afterTax = say("orders.afterTax", percent(tax_rate, 3));
  return section(
    say("orders.dividends"),
    facts([
      [beforeTax, total("before_tax")],
      [afterTax, total("after_tax")],
    ]),
    table([say("orders.month"), "=", `>${beforeTax}`, `>${afterTax}`], dividends, (month) => [
      month.month,
      bar([month.before_tax / most, "s0"]),
      wholeYen(month.before_tax),
      wholeYen(month.after_tax),
    ]),
    note(say("orders.dividends.note")),
  );
}
