// A backtest's page as people read it: by link, on a phone, and on paper.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";

import {
  assertUnscrolled,
  assertWhole,
  jpindex,
  number,
  phone,
  results,
  rows,
  show,
  visit,
} from "./session.js";

const REPORT = "out/report.html";
const ids = [...jpindex("backtest").matchAll(/ \((\S+)\), \d{4}-/g)].map(([, id]) => id);

test("every view of every index draws in both languages, and fits 320 pixels", () =>
  visit(
    REPORT,
    async (page) => {
      const check = async (charts) => {
        assert((await page.locator("#view .chart").count()) >= charts);
        await assertWhole(page);
        const edges = await page.$$eval("button, select, input, nav a", (all) =>
          all.filter((it) => !it.closest(".scroll")).map((it) => it.getBoundingClientRect().right),
        );
        assert(Math.max(...edges) <= 320 - 16);
      };
      for (const lang of ["ja", "en"]) {
        await page.click(`#lang-${lang}`);
        await show(page, "basis");
        await check(0);
        await show(page, "overview");
        await check(1);
        for (const view of ["indices", "reviews"]) {
          await show(page, view);
          for (const id of ids) {
            await page.selectOption("#pick-index", id);
            await check(view === "indices" ? 2 : Number(id.includes("hd")));
          }
        }
      }
    },
    phone(320),
  ));

test("a narrow chart still draws the whole of each index's deepest fall", () =>
  visit(
    `${REPORT}#overview?period=whole`,
    async (page) => {
      const [[low, lowY], [high, highY]] = await page.$$eval(".chart .grid", (lines) =>
        lines.map((line) => [+line.nextSibling.textContent, +line.getAttribute("y1")]),
      );
      const level = (y) => low + ((high - low) * (y - lowY)) / (highY - lowY);
      const paths = await page.$$eval(".chart > svg > .line", (all) =>
        all.map((it) => it.getAttribute("d")),
      );
      const figures = await rows(page, ".figures");
      assert.equal(paths.length, 5);
      paths.forEach((path, at) => {
        const drawn = path.split("L").map((corner) => level(+corner.split(" ")[1]));
        const falls = drawn.map((it, day) => it / Math.max(...drawn.slice(0, day + 1)) - 1);
        const deepest = Math.min(...falls) * 100;
        assert(Math.abs(deepest - number(figures[at][4])) < 0.2, `${deepest} for ${figures[at]}`);
      });
    },
    phone(390),
  ));

test("on a phone, names stay while a table scrolls, and so does a tap's readout", () =>
  visit(
    REPORT,
    async (page) => {
      await page.tap(".chart > svg");
      await page.waitForTimeout(300);
      assert.match(await page.innerText(".tip"), /^\d{4}-\d\d-\d\d\s+TOPIX/);

      const name = page.locator(".figures td").first();
      const before = await name.boundingBox();
      const moved = await page.$eval(".figures .scroll", (frame) => {
        frame.scrollLeft = 1000;
        return frame.scrollLeft;
      });
      assert(moved > 100);
      assert.deepEqual(await name.boundingBox(), before);
    },
    phone(390),
  ));

test("the overview follows its controls, and the keyboard reads the chart", () =>
  visit(REPORT, async (page) => {
    const line = () => page.locator(".chart > svg > .line").first().getAttribute("d");
    const drawn = new Set([await line()]);
    for (const control of ["#log", "#period-y3", "#variant-net"]) {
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

test("the address holds the view through a reload and a link, and Back undoes each choice", () =>
  visit(REPORT, async (page) => {
    const seen = [];
    const step = async (act) => {
      seen.push(await page.innerText("body"));
      await act();
    };
    await step(() => show(page, "indices"));
    await step(() => page.selectOption("#pick-index", "nikkei-hd50"));
    await step(() => page.click("#variant-net"));
    await step(() => page.click("#lang-ja"));
    await step(() => show(page, "reviews"));
    await step(() => page.locator("#search").pressSequentially("銀行 "));
    const last = await page.innerText("body");
    assert.match(last, /日経平均高配当株50指数 · /);
    assert.equal(await page.locator(".matches .card").count(), 6);

    await visit(REPORT + new URL(page.url()).hash, async (sent) => {
      assert.equal(await sent.innerText("body"), last);
      await show(sent, "indices");
      assert.equal(await sent.getAttribute("#variant-net", "aria-pressed"), "true");
    });
    await page.reload();
    assert.equal(await page.innerText("body"), last);
    for (const earlier of seen.reverse()) {
      await page.goBack();
      await page.waitForFunction((text) => document.body.innerText === text, earlier);
    }
  }));

test("no address puts markup in the page, or breaks it", () =>
  visit(REPORT, async (page) => {
    const keys =
      "lang index variant period from to scale contributors adjustments review search sort open";
    const values = ['"><img src=x>', "__proto__", "constructor", "%E0%A4%A", "(?[", "9999-99-99"];
    for (const value of values) {
      for (const view of ["overview", "indices", "reviews", value]) {
        const query = keys
          .split(" ")
          .map((key) => `${key}=${value}`)
          .join("&");
        for (const hash of [`#${view}?${query}`, `#${view}?period=own&${query}`]) {
          await page.evaluate(
            (next) =>
              new Promise((done) => {
                addEventListener("hashchange", () => done(), { once: true });
                location.hash = next;
              }),
            hash,
          );
          assert.equal(await page.locator("img").count(), 0);
          assert.equal(await page.getAttribute("html", "lang"), "en");
          assert((await page.locator("#view section").count()) > 3, hash);
        }
      }
    }
  }));

test("a click on a stock in an expanded list opens its steps, and the list stays", () =>
  visit(`${REPORT}#reviews?index=topix-hd-growth`, async (page) => {
    const stocks = page.locator(".of-keep button.stock");
    await page.click("#more-keep");
    assert.equal(await stocks.count(), 45);
    await stocks.nth(30).click();
    for (const redraw of [() => {}, () => page.click("#lang-ja"), () => page.reload()]) {
      await redraw();
      assert.equal(await stocks.count(), 45);
      assert.equal(await page.textContent(".steps h3"), await stocks.nth(30).textContent());
    }
    await stocks.nth(30).click();
    assert.equal(await page.locator(".steps").count(), 0);
  }));

test("printing gives every index, with whole lists and page numbers", () => {
  jpindex("backtest topix-hd40 nikkei-hd50 --from 2024-01-04 --out two");
  return visit("two/report.html", async (page) => {
    const screen = await page.innerText("body");
    const input = await page.pdf({ preferCSSPageSize: true });
    const text = execFileSync("pdftotext", ["-layout", "-", "-"], { input, encoding: "utf8" });
    const sheets = text.split("\f").slice(0, -1);
    sheets.forEach((sheet, at) => {
      assert.match(sheet, new RegExp(`Made-up data +${at + 1} */ *${sheets.length}\\s*$`));
    });
    const tops = sheets
      .filter((sheet) => sheet.includes("Holdings on"))
      .map((sheet) => sheet.trim().split("\n")[0]);
    assert.deepEqual(tops, ["TOPIX High Dividend Yield 40", "Nikkei High Dividend Yield 50"]);
    const lists = text
      .split("Holdings on")
      .slice(1)
      .map((it) => it.split("Sector weights")[0]);
    ["topix-hd40", "nikkei-hd50"].forEach((id, at) => {
      const held = results(`two/${id}/holdings.csv`);
      assert(held.length >= 40);
      for (const { code } of held) assert(lists[at].includes(code), `${id} lacks ${code}`);
    });
    assert.equal(text.match(/^ *The other reviews/gm).length, 2);
    assert.match(text, /Total return by year.*Definitions/s);
    assert.equal(await page.innerText("body"), screen);
  });
});

test("a list of hundreds is printed whole in an appendix", () =>
  visit(REPORT, async (page) => {
    await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
    const held = results("out/topix/holdings.csv").map(({ code }) => code);
    const excerpt = await page.locator(".chapter .holdings").first().innerText();
    assert(excerpt.includes(`The first 20 of ${held.length}. Appendix 1 has them all.`));
    assert.match(await page.innerText("#appendix h2"), /^Appendix 1 · TOPIX · Holdings/);
    const printed = await rows(page, "#appendix section:first-child");
    assert.deepEqual(printed.map(([stock]) => stock.slice(0, 4)).sort(), held.sort());
  }));

test("a phone shows the total score and the changed rules without scrolling", () =>
  visit(
    `${REPORT}#reviews?index=topix-hd-growth&lang=ja`,
    async (page) => {
      await assertUnscrolled(page, ".parts");
      await show(page, "basis");
      await assertUnscrolled(page, "#rests-on [data-lang=ja]");
    },
    phone(390),
  ));

test("on paper, the labels of a ranking's lines do not overlap", () =>
  visit(`${REPORT}#reviews?lang=ja`, async (page) => {
    await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
    const boxes = await page.$$eval(".chart text.label", (all) =>
      all.map((it) => it.getBoundingClientRect().toJSON()),
    );
    assert(boxes.length >= 6);
    boxes
      .slice(1)
      .forEach((box, at) => assert(box.left >= boxes[at].right || box.top > boxes[at].top + 10));
  }));
