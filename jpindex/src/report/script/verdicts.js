import { controls, el, note, section, stockLabel } from "./elements.js";
import { chanceOf, cited, fixed, percent, say, weightPlaces } from "./format.js";
import { signed } from "./ranking.js";
import { matching } from "./search.js";
import { data, isOpen, medium, remember, state, toggleOpen } from "./state.js";
import { table } from "./table.js";

const MATCHES = 6;

/**
 * The verdicts by rank, and then by weight.
 * @type {(review: Review, index: Index) => Verdict[]}
 */
export function verdictsOf({ verdicts, patterns, outlook, isInitial }, index) {
  const step = (/** @type {string} */ reference) => {
    const [place, ...numbers] = reference.split(" ");
    const pattern = patterns[+place];
    return {
      clause: cited(pattern.section, index),
      text: pattern[state.lang].replace(/\d+/g, (slot) => numbers[+slot]),
    };
  };
  return verdicts
    .map(([code, decision, rank, weight, steps, deciding, figures]) => ({
      code,
      decision,
      isInitial,
      rank,
      weight,
      oldWeight: outlook?.oldWeights[code],
      chance: outlook?.odds?.chances[code],
      deciding,
      figures,
      steps: () => steps.split("|").map(step),
    }))
    .sort((a, b) => (a.rank ?? 1e9) - (b.rank ?? 1e9) || (b.weight ?? 0) - (a.weight ?? 0));
}

/**
 * The stocks of one decision. A click on one opens its steps under its row.
 * @type {(title: string, decision: Decision, verdicts: Verdict[]) => Child}
 */
export function listSection(title, decision, verdicts) {
  const has = (/** @type {keyof Verdict} */ key) => verdicts.some((it) => it[key] != null);
  const places = weightPlaces(verdicts.flatMap(({ weight, oldWeight }) => [weight, oldWeight]));
  // As in the terminal, paper gives no reason for staying: there can be thousands, all alike.
  const hasReasons = !medium.isPaper || decision !== "keep";
  const reason = (/** @type {Verdict} */ { steps, deciding }) => {
    const step = steps()[deciding];
    return step && el("span", "sentence", `${step.text} `, el("cite", {}, step.clause));
  };
  const list = table(
    verdicts,
    [
      [`~${say("stock")}`, stockButton],
      has("rank") && [`>${say("rank")}`, ({ rank }) => fixed(rank, 0)],
      has("chance") && [`>${say("chance")}`, ({ chance }) => chanceOf(chance)],
      has("oldWeight") && [`>${say("weight.old")}`, ({ oldWeight }) => percent(oldWeight, places)],
      has("weight") && [`>${say("weight.new")}`, ({ weight }) => percent(weight, places)],
      hasReasons && [`~${say("reason")}`, reason],
    ],
    {
      id: decision,
      limit: decision === "keep" ? 10 : 25,
      style: hasReasons ? `verdicts of-${decision}` : "",
      isNarrow: !hasReasons,
      under: (verdict) => !medium.isPaper && isOpen(verdict.code) && stepsRow(verdict),
    },
  );
  return section(title, list);
}

/** @param {Verdict} verdict */
const stepsRow = (verdict) =>
  el("tr", "steps", el("td", { colSpan: 6 }, card(verdict.code, verdict)));

/** @param {Verdict} verdict */
function stockButton(verdict) {
  const { code } = verdict;
  if (medium.isPaper) return stockLabel(code);
  const ariaExpanded = String(isOpen(code));
  const button = el("button", { className: "stock", ariaExpanded }, stockLabel(code));
  button.onclick = () => {
    toggleOpen(code);
    button.ariaExpanded = String(isOpen(code));
    const row = button.closest("tr");
    if (isOpen(code)) row?.after(stepsRow(verdict));
    else row?.nextElementSibling?.remove();
  };
  return button;
}

/** @param {Verdict[]} verdicts */
export function searchSection(verdicts) {
  if (medium.isPaper && !state.search) return null;
  const byCode = new Map(verdicts.map((verdict) => [verdict.code, verdict]));
  const codes = [...new Set([...byCode.keys(), ...Object.keys(data.stocks)])];
  const input = el("input", {
    id: "search",
    type: "search",
    value: state.search,
    placeholder: say("search.hint"),
    ariaLabel: say("search.hint"),
    autocomplete: "off",
  });
  const results = el("div", { className: "matches", ariaLive: "polite" });
  const search = () => {
    const matches = matching(codes, input.value);
    results.replaceChildren(
      ...matches.slice(0, MATCHES).map((code) => card(code, byCode.get(code))),
    );
    if (input.value.trim() && !matches.length) results.append(note(say("search.none")));
    if (matches.length > MATCHES) results.append(note(say("more", matches.length - MATCHES)));
  };
  input.oninput = () => {
    // Back undoes a whole search, and not one letter of it.
    remember({ search: input.value }, state.search ? "replaceState" : "pushState");
    search();
  };
  search();
  return section(say("search"), controls(input), results);
}

/** @type {(code: string, verdict: Verdict | undefined) => HTMLElement} */
function card(code, verdict) {
  const heading = el("h3", {}, stockLabel(code));
  if (!verdict) return el("article", "card", heading, note(say("search.outside")));
  const { decision, rank, weight, chance, deciding } = verdict;
  const steps = verdict
    .steps()
    .map(({ clause, text }, at) =>
      el(
        "li",
        at === deciding ? "deciding" : "",
        el("span", "sentence", text),
        el("cite", {}, clause),
      ),
    );
  return el(
    "article",
    "card",
    heading,
    el(
      "p",
      {},
      signed(decision, verdict.isInitial),
      rank != null && ` · ${say("rank.of", rank)}`,
      weight != null && ` · ${say("weight")} ${percent(weight, weightPlaces([weight]))}`,
      chance != null && ` · ${say("chance")} ${chanceOf(chance)}`,
    ),
    el("ol", {}, ...steps),
  );
}
