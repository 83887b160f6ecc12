import { choices, el } from "./elements.js";
import { flowsView } from "./flows.js";
import { say } from "./format.js";
import { historyView } from "./history.js";
import { overviewView } from "./overview.js";
import { wholeBacktest } from "./paper.js";
import { rebalanceView } from "./rebalance.js";
import { reviewsView } from "./reviews.js";
import { addressWith, data, medium, readAddress, state } from "./state.js";
import { sweepView } from "./sweep.js";

/** @type {Record<string, () => Child[]>} */
const VIEWS = {
  overview: overviewView,
  indices: historyView,
  reviews: reviewsView,
  sweep: sweepView,
  flows: flowsView,
  rebalance: rebalanceView,
  basis: () => [],
};
const LANGUAGES = [
  ["en", "English"],
  ["ja", "日本語"],
];
/** The pixels between the margins of A4. */
const PAPER_WIDTH = 688;

const links = [...document.querySelectorAll("a")].filter((link) => link.dataset.view);
const tabs = links.filter((link) => link.closest("nav"));
const views = tabs.map((tab) => tab.dataset.view ?? "");
const stage = /** @type {HTMLElement} */ (document.getElementById("view"));

/** @type {() => { parts: Child[], appendix?: HTMLElement[] }} */
function contents() {
  if (!medium.isPaper) return { parts: VIEWS[state.view]() };
  return views.includes("indices") ? wholeBacktest() : { parts: VIEWS[views[0]]() };
}

/** A link to another view keeps the reader's choices. */
function pointLinks() {
  for (const link of links) link.href = addressWith({ view: link.dataset.view });
}

/** Draws what is chosen, and leaves the keyboard's focus and each table's scroll where they were. */
function draw() {
  const focused = document.activeElement?.id;
  const frames = () => [...stage.querySelectorAll(".scroll")];
  const isSameView = document.body.dataset.view === state.view;
  const offsets = isSameView ? frames().map((frame) => frame.scrollLeft) : [];
  for (const tab of tabs) tab.ariaCurrent = tab.dataset.view === state.view ? "page" : null;
  pointLinks();

  const title = say(`title.${views[0]}`);
  const subject = data.indices.length === 1 ? [data.indices[0].name[state.lang]] : [];
  const running = [title, say("asOf.date", data.asOf), ...(data.isSample ? [say("sample")] : [])];
  document.title = [title, ...subject, data.asOf].join(" · ");
  document.documentElement.lang = state.lang;
  document.documentElement.style.setProperty("--running", JSON.stringify(running.join(" · ")));
  document.body.dataset.view = state.view;
  document
    .getElementById("tools")
    ?.replaceChildren(
      choices("lang", say("language"), LANGUAGES, state.lang),
      el("button", { id: "print", className: "wide-only", onclick: () => print() }, say("print")),
    );

  medium.width = medium.isPaper ? PAPER_WIDTH : Math.max(stage.clientWidth, 240);
  const { parts, appendix = [] } = contents();
  document.getElementById("appendix")?.replaceChildren(...appendix);
  stage.replaceChildren(...parts.flatMap((part) => part || []));
  if (offsets.some(Boolean)) frames().forEach((frame, at) => (frame.scrollLeft = offsets[at] ?? 0));
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

function follow() {
  const before = state.view;
  readAddress();
  if (!views.includes(state.view)) state.view = views[0];
  draw();
  if (before && before !== state.view) scrollTo(0, 0);
}

/** @type {{ folded: HTMLDetailsElement[], top: number }} How the screen was before printing. */
let screenBefore = { folded: [], top: 0 };

/** @param {boolean} isPaper */
function useMedium(isPaper) {
  if (medium.isPaper === isPaper) return;
  medium.isPaper = isPaper;
  if (isPaper) {
    const folded = [...document.querySelectorAll("details")].filter(({ open }) => !open);
    screenBefore = { folded, top: scrollY };
  }
  for (const details of screenBefore.folded) details.open = isPaper;
  draw();
  if (!isPaper) scrollTo(0, screenBefore.top);
}

addEventListener("choice", draw);
addEventListener("address", pointLinks);
addEventListener("hashchange", follow);
addEventListener("resize", () => !medium.isPaper && stage.clientWidth !== medium.width && draw());
addEventListener("beforeprint", () => useMedium(true));
addEventListener("afterprint", () => useMedium(false));
follow();
