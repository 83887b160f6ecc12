import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { folder, jpindex, rows, show, visit } from "./session.js";

const REPORT = "out/report.html";
const summary = jpindex("backtest");
const ids = [...summary.matchAll(/ \((\S+)\), \d{4}-/g)].map(([, id]) => id);

test("every view of every index draws in both languages, and fits a phone", () =>
  visit(
    REPORT,
    async (page) => {
      const check = async (charts) => {
        assert((await page.locator("#view .chart").count()) >= charts);
        assert.doesNotMatch(await page.innerHTML("#view"), /NaN|undefined|Infinity|\{\d\}/);
        assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
      };
      for (const [lang, term] of [
        ["ja", "基準日"],
        ["en", "Base date"],
      ]) {
        await page.click(`#lang-${lang}`);
        await show(page, "overview");
        await check(1);
        for (const view of ["indices", "reviews"]) {
          await show(page, view);
          for (const id of ids) {
            await page.selectOption("#pick-index", id);
            await check(view === "indices" ? 2 : Number(id.includes("hd")));
          }
        }
        assert((await page.innerText("#view")).includes(term));
      }
    },
    { viewport: { width: 375, height: 700 } },
  ));

test("the figures are those of the terminal's summary", () =>
  visit(REPORT, async (page) => {
    await show(page, "indices");
    assert.equal(ids.length, 5);
    for (const id of ids) {
      const block = summary.split("\n\n").find((text) => text.includes(`(${id}), `));
      const printed = [...block.matchAll(/^ {2}(?:price|total|net) +(.*)/gm)].map(([, line]) =>
        line.split(/ +/),
      );
      await page.selectOption("#pick-index", id);
      assert.deepEqual(
        (await rows(page, "#summary")).map((row) => row.slice(1)),
        printed,
      );
      const [members, , turnover] = await page.locator(".facts dd").allInnerTexts();
      assert(block.includes(`${members} members, turnover ${turnover}`));
    }
  }));

test("the overview follows its controls, and the keyboard reads the chart", () =>
  visit(REPORT, async (page) => {
    const line = () => page.locator(".chart > svg > .line").first().getAttribute("d");
    const drawn = new Set([await line()]);
    for (const control of ["#log", "#period-y3", "#variant-2"]) {
      await page.press(control, "Enter");
      assert.equal(await page.evaluate(() => `#${document.activeElement.id}`), control);
      drawn.add(await line());
    }
    assert.equal(drawn.size, 4);
    await page.press(".chart > svg", "Home");
    assert.deepEqual(await page.locator(".tip b").allInnerTexts(), [
      "2023-11-30",
      "100.00",
      "100.00",
    ]);
  }));

test("a search gives the steps that `explain` gives", () =>
  visit(REPORT, async (page) => {
    await show(page, "reviews");
    for (const id of ids.filter((it) => it.includes("hd"))) {
      await page.selectOption("#pick-index", id);
      await page.selectOption("#pick-review", { index: 1 });
      const base = await page.locator(".facts dd").first().innerText();
      const [code, name] = (await rows(page, ".verdicts"))[0][0].split(" ");
      await page.fill("#search", name);
      const steps = await page
        .locator(".card", { hasText: code })
        .locator(".sentence")
        .allTextContents();
      const explained = jpindex(`explain ${id} --code ${code} --date ${base}`).replace(/\s+/g, " ");
      assert(steps.length > 1);
      for (const step of steps) assert(explained.includes(step), `${step} is not in ${explained}`);
    }
  }));

test("a name that looks like markup stays text, and a pending review opens first", () => {
  const name = "</script><img src=x>";
  jpindex("sample market");
  const path = join(folder, "market/securities.csv");
  writeFileSync(path, readFileSync(path, "utf8").replace(/架空[^,]*/g, name));
  jpindex("backtest topix topix-hd40 --data market --to 2026-06-10 --out hostile --lang ja");
  return visit("hostile/report.html", async (page) => {
    for (const view of ["indices", "reviews"]) {
      await show(page, view);
      assert((await page.innerText("#view")).includes(name));
      assert.equal(await page.locator("img").count(), 0);
    }
    assert.match(await page.innerText("#view h2"), /TOPIX高配当40指数 · 実施予定/);
  });
});

test("the notices show without scripts", () => {
  jpindex("backtest topix-hd40 --set cap=0.04 --out changed");
  return visit(
    "changed/report.html",
    async (page) => {
      assert.match(await page.innerText("header"), /Made-up data.*Changed rules.*cap=0.04/s);
    },
    { javaScriptEnabled: false },
  );
});

test("`review` and `sweep` write pages", async () => {
  const { additions, trades, stocks } = JSON.parse(
    jpindex("review topix-hd40 --odds --paths 50 --fund-size 5e9 --out out --json"),
  );
  await visit("out/topix-hd40/review.html", async (page) => {
    const listed = await rows(page, "section:has(h2:text-is('Additions'))");
    assert.deepEqual(
      listed.map(([stock]) => stock.split(" ")[0]),
      additions,
    );
    const [[stock, chance]] = await rows(page, "section:has(h2:text('Chance'))");
    const expected = stocks.find(({ code }) => stock.startsWith(code)).chance;
    assert.equal(chance, `${Math.round(expected * 100)}%`);

    // On paper there is no button to show the rest, so the page must say that there are more.
    await page.emulateMedia({ media: "print" });
    const printed = await page.innerText("section:has(h2:text('Trades'))");
    assert(printed.includes(trades[0].code));
    assert(printed.includes(`The first 25 of ${trades.length} rows.`));
  });
  const printed = jpindex("sweep topix-hd40 --vary count=30,35 --out out");
  await visit("out/topix-hd40/sweep.html", async (page) => {
    assert.equal(await page.locator(".chart circle").count(), 3);
    const last = (await rows(page, "#view"))[2];
    assert(printed.replace(/ +/g, " ").includes(last.slice(1).join(" ")));
  });
});

test("the flows and a split sweep show the figures of their JSON, in both languages", async () => {
  const run = (command) => JSON.parse(jpindex(`${command} --out more --json`));
  const { days } = run("flows --assets topix=110兆 --as-of 2026-06-30 --odds --paths 10");
  await visit("more/flows.html", async (page) => {
    const calendar = await rows(page, "#view section:nth-of-type(2)");
    assert.deepEqual(
      calendar.map(([date, , , buys]) => [date, Number(buys.replace(",", ""))]),
      days.map(({ date, buys }) => [date, buys]),
    );
    await page.click("#lang-ja");
    assert.match(await page.innerText("#view"), /110兆円/);
    assert.doesNotMatch(await page.innerText("#view"), /NaN|undefined|flows\.|\{\d\}/);
  });

  jpindex("new own.toml");
  const { combinations } = run("sweep own.toml --vary rank.count=20,30,40 --split 2021-06-30");
  await visit("more/own/sweep.html", async (page) => {
    const [, ...parts] = await rows(page, "#view section:last-of-type");
    assert.deepEqual(
      parts.map((cells) => [cells[4], cells[7]].map(Number)),
      combinations.map(({ before, after }) => [before.rank, after.rank]),
    );
  });
});

test("orders and a benchmark show the figures of their JSON, in both languages", async () => {
  const isWhole = async (page) => {
    assert.doesNotMatch(await page.innerText("#view"), /NaN|undefined|orders\.|effect\.|\{\d\}/);
  };
  const { stocks } = JSON.parse(jpindex("rebalance topix-hd40 --cash 500万 --out own --json"));
  await visit("own/topix-hd40/rebalance.html", async (page) => {
    const shown = await rows(page, "#view section:nth-of-type(2)");
    assert.deepEqual(
      shown.map(([stock, , shares]) => `${stock.slice(0, 4)} ${shares.replace(",", "")}`).sort(),
      stocks.map(({ code, shares_change }) => `${code} ${shares_change}`),
    );
    await page.click("#lang-ja");
    assert.match(await page.innerText("#view"), /投資助言ではありません/);
    await isWhole(page);
  });

  jpindex("backtest topix-hd40 --from 2024-01-04 --benchmark topix --cost 20 --out own");
  await visit("own/report.html", async (page) => {
    await show(page, "indices");
    assert.match(await page.innerText("#summary"), /after a cost of 20 bp/);
    const text = await page.innerText("#view");
    const number = (figure) => Number(figure.replace("−", "-"));
    const excess = number(text.match(/Excess return, in points\s+(\S+)/i)[1]);
    const sectors = await rows(page, "#view section:has(h2:text('by sector'))");
    const sum = sectors.reduce((total, cells) => total + number(cells.at(-1)), 0);
    assert.ok(Math.abs(sum - excess) < 0.005 * (sectors.length + 1), `${sum} for ${excess}`);
    await page.click("#lang-ja");
    await isWhole(page);
  });
});
