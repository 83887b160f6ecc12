// The pages of `flows` and `rebalance`.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertWhole, headings, jpindex, number, phone, rows, titled, visit } from "./session.js";

const run = (command) => JSON.parse(jpindex(`${command} --out out --json`));

test("the flows are those of the JSON, in one unit to a column", async () => {
  const { days } = run("flows --assets topix=110兆 --as-of 2026-06-30 --odds --paths 10");
  await visit(
    "out/flows.html",
    async (page) => {
      assert.equal((await headings(page, titled("Calendar")))[2], "Each way, ¥\u00a0billion");
      assert.deepEqual(
        (await rows(page, titled("Calendar"))).map(([date, , yen, , buys]) => [
          date,
          number(yen),
          number(buys),
        ]),
        days.map(({ date, yen, buys }) => [date, Number((yen / 1e9).toFixed(2)), buys]),
      );
      await page.click("#lang-ja");
      assert.match(await page.innerText("#view"), /連動資産（億円）.*1,100,000/s);
      await assertWhole(page);
    },
    phone(320),
  );
});

test("flows of several indices name those behind each stock", async () => {
  jpindex("flows --assets topix-hd40=3000億 --assets nikkei-hd50=5000億 --out both");
  await visit("both/flows.html#?open=largest", async (page) => {
    const behind = (await rows(page, titled("The most days"))).map((cells) => cells.at(-1));
    assert(behind.includes("TOPIX High Dividend Yield 40"));
    assert(behind.includes("Nikkei High Dividend Yield 50"));
    assert(behind.some((names) => /\((Buy|Sell)\)/.test(names)));
  });
});

test("the orders are those of the JSON", async () => {
  const { stocks } = run("rebalance topix-hd40 --cash 500万");
  await visit(
    "out/topix-hd40/rebalance.html",
    async (page) => {
      const shown = await rows(page, titled("Orders"));
      assert.deepEqual(
        shown.map(([stock, , shares]) => `${stock.slice(0, 4)} ${number(shares)}`).sort(),
        stocks.map(({ code, shares_change }) => `${code} ${shares_change}`),
      );
      await page.click("#lang-ja");
      assert.match(await page.innerText("#view"), /投資助言ではありません/);
      await assertWhole(page);
    },
    phone(320),
  );
});
