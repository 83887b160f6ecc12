import { bar, facts, indexSection, note, section, stockLabel } from "./elements.js";
import { daysOf, fixed, percent, say, sentences, weightPlaces, wholeYen } from "./format.js";
import { sum } from "./performance.js";
import { data } from "./state.js";
import { table } from "./table.js";

/** An account's orders, what they leave, and the dividends to expect. */
export function rebalanceView() {
  const { orders } = data;
  if (!orders) return [];
  const { stocks } = orders;
  const held = (/** @type {"shares_before" | "shares_after"} */ when) =>
    fixed(stocks.filter((stock) => stock[when] > 0).length, 0);
  const moments = [
    {
      name: say("orders.before"),
      count: held("shares_before"),
      cash: Math.max(orders.cash, 0),
      risk: orders.tracking_error_before,
    },
    {
      name: say("orders.after"),
      count: held("shares_after"),
      cash: Math.floor(orders.cash_left),
      risk: orders.tracking_error_after,
    },
  ];
  const trades = stocks
    .filter((stock) => stock.shares_change)
    .sort((a, b) => Math.abs(b.yen) - Math.abs(a.yen));
  const nothing = say(stocks.length ? "orders.none" : "orders.tooLittle");
  return [
    indexSection(
      data.indices[0],
      "",
      facts([
        [say("orders.value"), wholeYen(orders.value)],
        [say("orders.bought"), wholeYen(orders.bought)],
        [say("orders.sold"), wholeYen(orders.sold)],
        [say("orders.cost"), wholeYen(orders.cost)],
        [say("turnover"), percent(orders.turnover)],
      ]),
      table(moments, [
        [say("orders.account"), ({ name }) => name],
        [`>${say("stocks")}`, ({ count }) => count],
        [`>${say("unit.0", say("orders.cash"))}`, ({ cash }) => fixed(cash, 0)],
        [`>${say("orders.trackingError")}`, ({ risk }) => percent(risk, 2)],
      ]),
      note(
        sentences(
          say("orders.note", data.asOf),
          orders.effective_date && say("orders.target", orders.effective_date),
          orders.cash < 0 && say("orders.withdrawal", wholeYen(-orders.cash)),
        ),
      ),
    ),
    section(say("view.rebalance"), trades.length ? ordersTable(trades) : note(nothing)),
    dividendsSection(orders),
  ];
}

/** @param {Orders["stocks"]} trades */
function ordersTable(trades) {
  const places = weightPlaces(trades.flatMap((order) => [order.weight_after, order.index_weight]));
  return table(
    trades,
    [
      [`~${say("stock")}`, ({ code }) => stockLabel(code)],
      [say("side"), (order) => say(order.shares_change > 0 ? "buy" : "sell")],
      [`>${say("orders.shares")}`, (order) => fixed(Math.abs(order.shares_change), 0)],
      [`>${say("price")}`, ({ price }) => fixed(price, 1)],
      [`>${say("unit.0", say("amount"))}`, ({ yen }) => fixed(Math.abs(yen), 0)],
      [`>${say("orders.weightAfter")}`, (order) => percent(order.weight_after, places)],
      [`>${say("orders.indexWeight")}`, (order) => percent(order.index_weight, places)],
      [`>${say("trades.days")}`, (order) => daysOf(order.days_of_traded_value)],
    ],
    { id: "orders", limit: 200 },
  );
}

/** @param {Orders} orders */
function dividendsSection({ dividends, tax_rate }) {
  const most = Math.max(...dividends.map((month) => month.before_tax));
  const total = (/** @type {"before_tax" | "after_tax"} */ amount) =>
    wholeYen(sum(dividends.map((month) => month[amount])));
  const beforeTax = say("orders.beforeTax");
  const afterTax = say("orders.afterTax", percent(tax_rate, 3));
  return section(
    say("orders.dividends"),
    facts([
      [beforeTax, total("before_tax")],
      [afterTax, total("after_tax")],
    ]),
    table(dividends, [
      [say("orders.month"), ({ month }) => month],
      ["=", (month) => bar([month.before_tax / most, "s0"])],
      [`>${beforeTax}`, (month) => wholeYen(month.before_tax)],
      [`>${afterTax}`, (month) => wholeYen(month.after_tax)],
    ]),
    note(say("orders.dividends.note")),
  );
}
