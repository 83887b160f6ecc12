import { choices } from "./elements.js";
import { flowsView } from "./flows.js";
import { say } from "./format.js";
import { historyView } from "./history.js";
import { overviewView } from "./overview.js";
import { rebalanceView } from "./rebalance.js";
import { reviewsView } from "./reviews.js";
import { state } from "./state.js";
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

const tabs = [...document.querySelectorAll("a")].filter((link) => link.closest("nav"));
const stage = /** @type {HTMLElement} */ (document.getElementById("view"));

/** Draws the view that the address names, and leaves the keyboard's focus where it was. */
function draw() {
  const current = tabs.find((tab) => tab.hash === location.hash) ?? tabs[0];
  const [view, focused] = [current.hash.slice(1), document.activeElement?.id];
  for (const tab of tabs) tab.ariaCurrent = tab === current ? "page" : null;
  document.documentElement.lang = state.lang;
  document.title = say(`title.${tabs[0].hash.slice(1)}`);
  document.body.dataset.view = view;
  state.width = Math.max(stage.clientWidth, 240);
  document
    .getElementById("languages")
    ?.replaceChildren(choices("lang", say("language"), LANGUAGES, state.lang));
  stage.replaceChildren(...VIEWS[view]().flatMap((part) => part || []));
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

addEventListener("choice", draw);
addEventListener("hashchange", () => {
  draw();
  scrollTo(0, 0);
});
addEventListener(
  "resize",
  () => stage.clientWidth !== state.width && !matchMedia("print").matches && draw(),
);
draw();
