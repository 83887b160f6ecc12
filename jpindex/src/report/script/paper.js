import { el, note, section } from "./elements.js";
import { fixed, say } from "./format.js";
import { historyView } from "./history.js";
import { overviewView } from "./overview.js";
import { reviewsView } from "./reviews.js";
import { data, state } from "./state.js";

/** A list with more rows than this would bury the pages after it, so it goes to the appendix. */
const APPENDIX_ROWS = 100;
/** The rows of such a list that also stay in their place. */
const EXCERPT_ROWS = 20;

/**
 * Sheets that each have the index's name at the top.
 * @type {(index: Index, at: number, parts: Child[]) => HTMLElement}
 */
function chapterOf({ name }, at, parts) {
  const page = `index-${at}`;
  const rule = `@page ${page} { @top-right { content: var(--${page}); } }`;
  const chapter = el("div", "chapter", ...parts, el("style", {}, rule));
  chapter.style.setProperty("page", page);
  document.documentElement.style.setProperty(`--${page}`, JSON.stringify(name[state.lang]));
  return chapter;
}

/** A backtest's every view of every index, and the appendix that follows what they rest on. */
export function wholeBacktest() {
  const chapters = data.indices.flatMap((index, at) =>
    [historyView(index), reviewsView(index)]
      .filter((parts) => parts.length)
      .map((parts) => chapterOf(index, at, parts)),
  );
  /** @type {HTMLElement[]} */
  const appendix = [];
  for (const chapter of chapters) {
    for (const frame of chapter.querySelectorAll(".scroll")) {
      const rows = [...frame.querySelectorAll("tbody tr")];
      if (rows.length <= APPENDIX_ROWS) continue;
      const name = say("appendix", appendix.length + 1);
      const titles = [chapter, frame.closest("section")].map((it) => it?.querySelector("h2"));
      const title = [name, ...titles.map((it) => it?.textContent)].join(" · ");
      appendix.push(section(title, frame.parentElement?.cloneNode(true)));
      for (const row of rows.slice(EXCERPT_ROWS)) row.remove();
      frame.after(note(say("appendix.note", EXCERPT_ROWS, fixed(rows.length, 0), name)));
    }
  }
  return { parts: [...overviewView(), ...chapters], appendix };
}
