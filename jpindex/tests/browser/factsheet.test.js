// The figures and words of a backtest's page.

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
  show,
  titled,
  visit,
} from "./session.js";

const REPORT = "out/report.html";
const summary = jpindex("backtest");
const ids = [...summary.matchAll(/ \((\S+)\), \d{4}-/g)].map(([, id]) => id);
const levels = results("out/topix-hd40/levels.csv");
const total = (day) => Number(levels.find(({ date }) => date === day).total);
const rounded = (rate) => `${(rate * 100).toFixed(1)}%`;

test("the figures are those of the terminal's summary", () =>
  visit(`${REPORT}#indices`, async (page) => {
    assert.equal(ids.length, 5);
    for (const id of ids) {
      const block = summary.split("\n\n").find((text) => text.includes(`(${id}), `));
      const printed = [...block.matchAll(/^ {2}(?:price|total|net) +(.*)/gm)].map(([, line]) =>
        line.split(/ +/),
      );
      await page.selectOption("#pick-index", id);
      assert.deepEqual(
        (await rows(page, ".summary")).map((row) => row.slice(1)),
        printed,
      );
      const [, members, , turnover] = await page.locator(".facts dd").allInnerTexts();
      assert(block.includes(`${members} members, turnover ${turnover}`));
    }
  }));

test("an index says what it is, as of when and from what data, in both languages", () =>
  visit(`${REPORT}#indices?index=topix-hd40`, async (page) => {
    assert.match(await page.innerText("header"), /As of 2026-11-30\s+Data: .*made-up sample/);
    assert.match(await page.innerText(".about"), /^40 stocks of TOPIX 100 .* cap of 5%\.$/);
    assert.doesNotMatch(await page.innerText(".holdings"), /架空/);
    await page.click("#lang-ja");
    assert.match(await page.innerText(".about"), /^TOPIX 100から.*40銘柄/);
    assert.match(await page.innerText(".holdings"), /架空/);
  }));

test("returns run from month's end to month's end, and are annualised from three years", () =>
  visit(`${REPORT}#indices?index=topix-hd40`, async (page) => {
    const growth = (day) => total("2026-11-30") / total(day);
    const years = (day) => (Date.parse("2026-11-30") - Date.parse(day)) / 86400000 / 365.25;
    const short = ["2026-10-30", "2026-08-31", "2026-05-29", "2025-12-30", "2025-11-28"];
    const long = ["2023-11-30", "2021-11-30", "2016-11-30"];
    assert.deepEqual((await rows(page, ".trailing"))[1], [
      "Total return",
      ...short.map((day) => rounded(growth(day) - 1)),
      ...long.map((day) => rounded(growth(day) ** (1 / years(day)) - 1)),
    ]);
  }));

test("a period of the reader's own has the figures that the engine gives for those days", () =>
  visit(REPORT, async (page) => {
    const choose = async (from, to) => {
      await page.fill("#from", from);
      await page.fill("#to", to);
      await page.click("#period-own");
    };
    for (const [name, from] of [
      ["y5", "2021-11-30"],
      ["m6", "2026-05-31"],
    ]) {
      await page.click(`#period-${name}`);
      const ready = await rows(page, ".figures");
      await choose(from, "2026-11-30");
      assert.equal(await page.getAttribute("#period-own", "aria-pressed"), "true");
      assert.deepEqual(await rows(page, ".figures"), ready);
    }
    await choose("2020-01-06", "2020-03-31");
    const [, gain] = (await rows(page, ".figures"))[ids.indexOf("topix-hd40")];
    assert.equal(gain, rounded(total("2020-03-31") / total("2020-01-06") - 1));
    await choose("2024-01-04", "2020-01-06");
    assert.match(await page.innerText(".refusal"), /fewer than two closes/);
  }));

test("a heading says whether its figures are annualised, and a column has one unit", () =>
  visit(`${REPORT}#overview?period=y3`, async (page) => {
    assert((await headings(page, ".figures")).includes("Turnover, annualised"));
    await page.click("#period-m6");
    const short = await headings(page, ".figures");
    assert(short.includes("Turnover, over the period") && !short.includes("Annualised return"));
    await show(page, "indices");
    await page.click("#more-holdings");
    for (const [, , weight] of await rows(page, ".holdings")) assert.match(weight, /[1-9].*%$/);
  }));

test("a part month is marked, and a whole one is not", async () => {
  const marked = async (page) =>
    (await rows(page, ".monthly")).map((row) =>
      row.flatMap((cell, at) => (cell.endsWith("*") ? at : [])),
    );
  jpindex("backtest topix-hd40 --from 2025-03-14 --to 2026-06-10 --out part");
  await visit("part/report.html#indices", async (page) => {
    assert.deepEqual(await marked(page), [
      [6, 13],
      [3, 13],
    ]);
    assert.deepEqual((await rows(page, ".trailing"))[0].slice(-3), ["–", "–", "–"]);
  });
  await visit(`${REPORT}#indices`, async (page) => assert.deepEqual((await marked(page))[0], [13]));
});

test("no internal word stands without its meaning", () =>
  visit(REPORT, async (page) => {
    await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
    for (const lang of ["en", "ja"]) {
      await page.evaluate((hash) => (location.hash = hash), `#basis?lang=${lang}`);
      await page.waitForSelector(`html[lang="${lang}"] body[data-view="basis"]`);
      const text = await page.innerText("body");
      assert.match(text, /(reading |解釈)19[:：]/);
      assert.doesNotMatch(text, /topix|nikkei|`|\bA year\b|(reading |解釈)\d+(?![\d:：])/);
      assert.doesNotMatch(text, /[a-z]+_[a-z]+(?![a-z]| ?[(（])/);
    }
  }));

test("a Japanese page has no English sentence", async () => {
  jpindex("review nikkei-hd50 --as-of 2026-04-30 --odds --paths 20 --fund-size 5e9 --out out");
  jpindex(
    "sweep topix-hd40 --from 2026-01-05 --set buffer=60 --vary count=10,30 --vary cap=0.05,0.2 --out out",
  );
  for (const path of [REPORT, "out/nikkei-hd50/review.html", "out/topix-hd40/sweep.html"]) {
    await visit(`${path}#basis?lang=ja`, async (page) => {
      await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
      assert.doesNotMatch(await page.innerText("body"), /\b[a-z]{2,},? [a-z]{2,},? [a-z]{2,}\b/);
    });
  }
});

test("the page of an index file speaks of no rulebook or provider", async () => {
  jpindex("new own.toml");
  jpindex("backtest own.toml --from 2024-01-04 --out own");
  jpindex("review own.toml --odds --paths 20 --out own");
  for (const link of ["report.html", "own/review.html"].flatMap((it) => [it, `${it}#?lang=ja`])) {
    await visit(`own/${link}`, async (page) => {
      await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
      await page.emulateMedia({ media: "print" });
      const text = await page.innerText("body");
      assert.match(text, /A custom index: 30 stocks of TOPIX 500|TOPIX 500から.*30銘柄/);
      assert.doesNotMatch(text, /rulebook|provider|unofficial|算出要領|指数算出者|非公式/i);
    });
  }
});

test("a benchmark's effects add up to the excess return", async () => {
  jpindex("backtest topix-hd40 --from 2024-01-04 --benchmark topix --cost 20 --out against");
  await visit("against/report.html#indices", async (page) => {
    assert.match(await page.innerText(".summary"), /after a cost of 20 bp/);
    const text = await page.innerText("#view");
    const excess = number(
      text.match(/Excess return over the period, in percentage points\s+(\S+)/)[1],
    );
    const sectors = await rows(page, titled("by sector"));
    const total = sectors.pop();
    assert.deepEqual([sectors.at(-1)[0], total[0]], ["Rounding of levels", "All sectors"]);
    assert.ok(Math.abs(number(total.at(-1)) - excess) < 0.011, `${total} for ${excess}`);
    const sum = sectors.reduce((all, cells) => all + number(cells.at(-1)), 0);
    assert.ok(Math.abs(sum - excess) < 0.005 * (sectors.length + 1), `${sum} for ${excess}`);
    await page.click("#lang-ja");
    await assertWhole(page);
  });
  await visit(
    "against/report.html#indices",
    (page) => assertUnscrolled(page, titled("by sector")),
    phone(390),
  );
});

test("notes say when first years differ, and explain a dash only if there is one", async () => {
  await visit(REPORT, async (page) => {
    assert.match(
      await page.innerText(titled("by year")),
      new RegExp(`do not compare: .*Yield 40 on ${levels[0].date}`),
    );
    assert.doesNotMatch(await page.innerText("#view"), /A dash/);
  });
  jpindex("backtest topix-hd40 nikkei-hd50 --from 2026-01-05 --out short");
  await visit("short/report.html", async (page) => {
    assert.doesNotMatch(await page.innerText("#view"), /do not compare/);
    assert.match(await page.innerText("#view"), /A dash/);
  });
});

test("an initial selection says of nobody that it joins or stays", () =>
  visit(`${REPORT}#reviews?index=topix-hd40`, async (page) => {
    const options = await page.locator("#pick-review option").count();
    await page.selectOption("#pick-review", { index: options - 1 });
    await page.fill("#search", "Kaku");
    const text = await page.innerText("#view");
    assert.match(text, /▲ Selected\s+□ Not selected/);
    assert.doesNotMatch(text, /Joins|Leaves|Stays/);
  }));

test("an override is explained, and no space follows a Japanese full stop", () =>
  visit(`${REPORT}#basis`, async (page) => {
    assert.match(await page.innerText("#rests-on"), /: bar \(an exclusion\)/);
    await page.click("#lang-ja");
    assert.doesNotMatch(await page.innerText("body"), /。 (?!jpindex)/);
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
  jpindex("backtest topix-hd40 --set cap=0.04 --from 2026-01-05 --out changed");
  return visit(
    "changed/report.html",
    async (page) => {
      const notices = /Made-up data.*Changed rules.*cap=0.04 \(The largest weight/s;
      assert.match(await page.innerText("header"), notices);
    },
    { javaScriptEnabled: false },
  );
});
