// Runs the built `jpindex` in a temporary folder, and opens its pages in the Chromium on PATH.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const workspace = resolve(import.meta.dirname, "../../..");
const binary = resolve(workspace, process.env.CARGO_TARGET_DIR ?? "target", "debug/jpindex");
const executablePath = process.env.PATH.split(delimiter)
  .map((path) => join(path, "chromium"))
  .find(existsSync);
assert(executablePath, "there is no `chromium` on PATH");

const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-quic"],
});
export const folder = mkdtempSync(join(tmpdir(), "jpindex-"));
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** Runs a command, and returns what it printed. */
export const jpindex = (command) =>
  execFileSync(binary, command.split(" "), {
    cwd: folder,
    encoding: "utf8",
    stdio: "pipe",
    env: { ...process.env, JPINDEX_LANG: "en" },
    maxBuffer: 2 ** 26,
  });

/** A phone of the given width, which has fingers and no mouse. */
export const phone = (width) => ({
  viewport: { width, height: 700 },
  hasTouch: true,
  isMobile: true,
});

/** Lends a page to `use`, and fails if it logs an error or requests anything. */
export async function visit(link, use, options = {}) {
  const [path, hash = ""] = link.split(/(?=#)/);
  const page = await browser.newPage(options);
  const address = pathToFileURL(join(folder, path)).href;
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on(
    "request",
    (request) => request.url().split("#")[0] !== address && faults.push(request.url()),
  );
  await page.goto(address + hash);
  await use(page);
  assert.deepEqual(faults, []);
  await page.close();
}

export async function show(page, view) {
  await page.click(`nav a[data-view="${view}"]`);
  await page.waitForSelector(`body[data-view="${view}"]`);
}

/** The text of each cell of the table rows under `selector`, with the terminal's minus sign. */
export const rows = (page, selector) =>
  page.$$eval(`${selector} tbody tr`, (all) =>
    all.map((row) => [...row.cells].map((cell) => cell.textContent.replace("−", "-"))),
  );

export const headings = (page, selector) =>
  page.locator(`${selector} thead tr:last-child th`).allTextContents();

/** The selector of the section whose title has this text. */
export const titled = (title) => `section:has(> h2:text("${title}"))`;

export const number = (figure) => Number(figure.replace("−", "-").replace(/[,%¥*]/g, ""));

/** The rows of a CSV result, as objects. None of its cells may hold a comma. */
export function results(path) {
  const [names, ...lines] = readFileSync(join(folder, path), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return lines.map((cells) => Object.fromEntries(names.map((name, at) => [name, cells[at]])));
}

/** Fails if the page is wider than its window, or shows a sign of a missing value or phrase. */
export async function assertWhole(page) {
  const text = await page.innerText("body");
  assert.doesNotMatch(
    text,
    /NaN|undefined|Infinity|\bnull\b|\{\d\}|\b[a-z]{3,}\.[a-z][a-zA-Z]{4,}/,
  );
  assert.doesNotMatch(await page.innerHTML("#view"), /NaN|undefined|Infinity/);
  const width = await page.evaluate(() => document.documentElement.scrollWidth);
  assert.equal(width, page.viewportSize().width);
}

/** Fails if the table under `selector` has to be scrolled to be read. */
export async function assertUnscrolled(page, selector) {
  const hidden = await page.$eval(`${selector} .scroll`, (it) => it.scrollWidth - it.clientWidth);
  assert.equal(hidden, 0, selector);
}
