// The page of `sweep`.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertWhole, jpindex, number, phone, rows, visit } from "./session.js";

const SWEEP = "out/topix-hd40/sweep.html";
const { combinations, rulebook } = JSON.parse(
  jpindex(
    "sweep topix-hd40 --from 2024-01-04 --vary count=26,30,34,38,42,46,50 --vary cap=0.04,0.05,0.06,0.07,0.08,0.09,0.1 --out out --json",
  ),
);
const shown = (rate) => `${(rate * 100).toFixed(2)}%`;
const label = ({ rules }) => `${rules.count} / ${rules.cap}`;

test("the pointer reads the nearest dot, on titled axes", () =>
  visit(SWEEP, async (page) => {
    assert.deepEqual(await page.locator(".chart .axis").allTextContents(), [
      "Turnover, annualised",
      "Total return, annualised",
    ]);
    assert((await page.locator(".chart .label").count()) > 10);
    await page.locator(".chart").scrollIntoViewIfNeeded();
    const dots = await page.$$eval(".chart circle.solid", (all) =>
      all.map((dot) => dot.getBoundingClientRect()).map(({ x, y }) => [x + 4, y + 4]),
    );
    assert.equal(dots.length, 49);
    const read = new Set();
    for (const [x, y] of dots) {
      await page.mouse.move(x, y);
      const ring = await page.locator(".cursor").boundingBox();
      assert(Math.hypot(ring.x + ring.width / 2 - x, ring.y + ring.height / 2 - y) < 1.5);
      const tip = await page.innerText(".tip");
      for (const [, count, cap] of tip.matchAll(/count = (\S+), cap = (\S+)/g)) {
        const trial = combinations.find((it) => label(it) === `${count} / ${cap}`);
        assert(tip.includes(shown(trial.return)) && tip.includes(shown(trial.turnover)), tip);
        read.add(trial);
      }
    }
    assert(read.size > 40);
  }));

test("the table sorts either way, and marks the highest return", () =>
  visit(SWEEP, async (page) => {
    const returns = [rulebook, ...combinations].map((it) => number(shown(it.return)));
    const column = async () => (await rows(page, ".trials")).map(([, gain]) => number(gain));
    assert.deepEqual(await column(), returns);
    await page.click("#sort-return");
    assert.deepEqual(
      await column(),
      returns.toSorted((a, b) => b - a),
    );
    assert.match(await page.innerText(".trials tbody tr:first-child"), /Highest return/);
    await page.click("#sort-return");
    await page.reload();
    assert.deepEqual(
      await column(),
      returns.toSorted((a, b) => a - b),
    );
  }));

test("two rules give a heat map of any figure", async () => {
  await visit(SWEEP, async (page) => {
    for (const figure of ["return", "turnover"]) {
      await page.selectOption("#pick-figure", figure);
      assert.deepEqual(
        (await rows(page, ".heat-map")).flatMap((row) => row.slice(1)),
        combinations.map((it) => shown(it[figure])),
      );
    }
  });
  await visit(`${SWEEP}#?lang=ja`, assertWhole, phone(320));
});

test("a split gives the ranks of the JSON", async () => {
  jpindex("new own.toml");
  const own = JSON.parse(
    jpindex("sweep own.toml --vary rank.count=20,30,40 --split 2021-06-30 --out out --json"),
  );
  await visit("out/own/sweep.html", async (page) => {
    const [, ...parts] = await rows(page, ".split");
    assert.deepEqual(
      parts.map((cells) => [cells[3], cells[6]].map(Number)),
      own.combinations.map(({ before, after }) => [before.rank, after.rank]),
    );
    assert.equal(await page.locator(".heat-map").count(), 0);
  });
});
