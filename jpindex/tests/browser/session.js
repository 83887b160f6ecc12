// Runs the built `jpindex` in a temporary folder, and opens its pages in the Chromium on PATH.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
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
    maxBuffer: 2 ** 26,
  });

/** Lends a page to `use`, and fails if it logs an error or requests anything. */
export async function visit(path, use, options = {}) {
  const page = await browser.newPage(options);
  const address = pathToFileURL(join(folder, path)).href;
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => request.url() !== address && faults.push(request.url()));
  await page.goto(address);
  await use(page);
  assert.deepEqual(faults, []);
  await page.close();
}

export async function show(page, view) {
  await page.click(`nav a[href="#${view}"]`);
  await page.waitForSelector(`body[data-view="${view}"]`);
}

/** The text of each cell of the table rows under `selector`, with the terminal's minus sign. */
export const rows = (page, selector) =>
  page.$$eval(`${selector} tbody tr`, (all) =>
    all.map((row) => [...row.cells].map((cell) => cell.textContent.replace("−", "-"))),
  );
