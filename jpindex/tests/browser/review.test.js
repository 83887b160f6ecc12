// The page of `review`, and the search for a stock.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import {
  assertUnscrolled,
  assertWhole,
  folder,
  headings,
  jpindex,
  number,
  phone,
  results,
  rows,
  titled,
  visit,
} from "./session.js";

test("the page has all that the terminal has, with the chance beside each change", async () => {
  const review = JSON.parse(
    jpindex(
      "review topix-hd40 --as-of 2026-04-30 --odds --paths 50 --fund-size 5e9 --out out --json",
    ),
  );
  const { additions, deletions, trades, stocks } = review;
  const stock = (label) => stocks.find(({ code }) => label.startsWith(code));
  const near = (cell, fraction, within) =>
    assert(Math.abs(number(cell) - fraction * 100) <= within, cell);
  await visit("out/topix-hd40/review.html", async (page) => {
    const opening = await page.innerText(".opening");
    assert.match(opening, /known on 2026-04-30\. Not final: prices; the universe/);
    assert(opening.includes(`replaying the reviews since ${review.incumbents.date}`));

    const added = await rows(page, ".of-add");
    const deleted = await rows(page, ".of-delete");
    assert.deepEqual(
      [...added, ...deleted].map(([label]) => stock(label).code).sort(),
      [...additions, ...deletions].sort(),
    );
    for (const [label, , chance] of [...added, ...deleted]) near(chance, stock(label).chance, 0.5);
    for (const [label, , , weight] of added) near(weight, stock(label).weight, 0.005);
    for (const [label, , , weight] of deleted) near(weight, stock(label).old_weight, 0.005);
    assert.deepEqual((await headings(page, ".of-keep")).slice(3, 5), ["Old weight", "New weight"]);
    const [[doubtful, chance]] = await rows(page, ".odds");
    near(chance, stock(doubtful).chance, 0.5);

    const totals = await page.locator(`${titled("Trades")} dd`).allInnerTexts();
    const total = (sign) => trades.reduce((sum, { yen }) => sum + Math.max(sign * yen, 0), 0);
    const millions = (sign) => `¥${Number((total(sign) / 1e6).toPrecision(4))} million`;
    const billions = (sign) => `¥${Number((total(sign) / 1e9).toPrecision(4))} billion`;
    assert.deepEqual(totals, [1, -1].map(total(1) < 1e9 ? millions : billions));

    assert((await rows(page, ".trades")).length < trades.length);
    await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
    const printed = await rows(page, ".trades");
    assert.deepEqual(
      printed.map(([label, side, yen]) => [label.slice(0, 4), side, number(yen)]),
      trades.map(({ code, yen }) => [code, yen > 0 ? "Buy" : "Sell", Math.abs(yen)]),
    );
    for (const [, , yen, price, lots] of printed) {
      assert(Math.abs(number(yen) / number(price) / 100 - number(lots)) <= 0.51);
    }
  });
  await visit("out/topix-hd40/review.html#?lang=ja", assertWhole, phone(320));
  await visit(
    "out/topix-hd40/review.html",
    (page) => assertUnscrolled(page, titled("Near the lines")),
    phone(390),
  );
});

test("a search gives the steps that `explain` gives", () => {
  jpindex("backtest topix-hd40 topix-hd-growth nikkei-hd50 --from 2024-01-04");
  return visit("out/report.html#reviews", async (page) => {
    for (const id of ["topix-hd40", "topix-hd-growth", "nikkei-hd50"]) {
      await page.selectOption("#pick-index", id);
      await page.selectOption("#pick-review", { index: 1 });
      const base = await page.locator(".facts dd").first().innerText();
      const [[label]] = await rows(page, ".of-keep");
      await page.fill("#search", label);
      const steps = await page.locator(".card .sentence").allTextContents();
      const explained = jpindex(`explain ${id} --code ${label.slice(0, 4)} --date ${base}`);
      assert(steps.length > 1);
      for (const step of steps) {
        assert(explained.replace(/\s+/g, " ").includes(step), `${step} is not in ${explained}`);
      }
    }
  });
});

test("a search ignores kana, width, case and spaces, and takes English names and code forms", () => {
  jpindex("sample market");
  const [toyota, canon, kddi, nitori, isuzu] = results("market/securities.csv")
    .map(({ code }) => code)
    .filter((code) => code > "7200" && /^\d+$/.test(code));
  const names = new Map([
    [toyota, "トヨタ自動車,TOYOTA MOTOR CORPORATION"],
    [canon, "キヤノン,CANON INC."],
    [kddi, "ＫＤＤＩ,"],
    [nitori, "ニトリホールディングス,"],
    [isuzu, "いすゞ自動車,"],
  ]);
  const lines = [...names].map((row) => row.join(","));
  writeFileSync(join(folder, "market/securities.csv"), ["code,name,name_en", ...lines].join("\n"));
  jpindex("review topix-hd40 --data market --out named");
  const wide = toyota.replace(/\d/g, (digit) => "０１２３４５６７８９"[digit]);
  const searches = [
    [
      toyota,
      ["とよた", "ﾄﾖﾀ", " トヨタ　自動車 ", "トヨタ自動車株式会社", "Toyota", "toyota motor"],
    ],
    [toyota, [`${toyota}.T`, `${toyota}0`, wide, `${wide}．Ｔ`, `${toyota} JP Equity`]],
    [canon, ["キャノン", "きゃのん", "Canon Inc"]],
    [kddi, ["kddi"]],
    [nitori, ["Nitori"]],
    [isuzu, ["いすず", "イスズ", "isuzu"]],
  ];
  return visit("named/topix-hd40/review.html", async (page) => {
    const found = () => page.locator(".matches .code").allTextContents();
    for (const [code, queries] of searches) {
      for (const query of queries) {
        await page.fill("#search", query);
        assert.deepEqual(await found(), [code], query);
      }
    }
    await page.fill("#search", "ほんだ");
    assert.equal(await page.innerText(".matches"), "No stock matches.");
  });
});

test("a caveat's case names the company, in the page's language", () => {
  jpindex("sample gappy");
  const [{ code }] = results("out/topix-hd40/holdings.csv");
  const { name, name_en } = results("gappy/securities.csv").find((it) => it.code === code);
  const path = join(folder, "gappy/overrides.csv");
  const [columns] = readFileSync(path, "utf8").split(/\r?\n/);
  const row = { index: "topix-hd40", date: "2026-10-30", code, action: "remove" };
  writeFileSync(path, `${columns}\n${columns.split(",").map((it) => row[it] ?? "")}\n`);
  jpindex("backtest topix-hd40 --data gappy --from 2026-09-30 --out cases");
  return visit("cases/report.html#basis", async (page) => {
    assert((await page.innerText("#rests-on")).includes(`${code} ${name_en} on 2026-10-30`));
    await page.click("#lang-ja");
    assert((await page.innerText("#rests-on")).includes(`${code} ${name}（2026-10-30）`));
  });
});
