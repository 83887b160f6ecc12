import {
  el,
  facts,
  indexPicker,
  nameOf,
  note,
  picker,
  section,
  stockLabel,
  table,
} from "./elements.js";
import { cited, fixed, percent, say, weightOf } from "./format.js";
import { nearSection, oddsSection, tradesSection } from "./outlook.js";
import { funnelSection, partsSection, rankingSection, signed } from "./ranking.js";
import { choose, data, state } from "./state.js";

const MATCHES = 6;

/** One review: who joined and left, and why. */
export function reviewsView() {
  const index =
    data.indices.find(({ id }) => id === state.index) ??
    data.indices.find(({ reviews }) => reviews[0]?.status === "pending") ??
    data.indices.find(({ ranking }) => ranking) ??
    data.indices[0];
  const keyOf = (/** @type {Review} */ review) => `${review.effective} ${review.status}`;
  const review = index.reviews.find((it) => keyOf(it) === state.review) ?? index.reviews[0];
  if (!review)
    return [
      el("div", "controls", indexPicker(index)),
      section(index.name[state.lang], note(say("review.none"))),
    ];

  const verdicts = verdictsOf(review);
  const decided = (/** @type {Decision[]} */ ...decisions) =>
    verdicts.filter(({ decision }) => decisions.includes(decision));
  const options = index.reviews.map((it) => [
    keyOf(it),
    `${it.effective} · ${say(`status.${it.status}`)}`,
  ]);
  /** @type {[string, string][]} */
  const headline = [];
  for (const key of /** @type {const} */ (["base", "publication", "effective"])) {
    if (review[key]) headline.push([say(key), review[key]]);
  }
  /** @type {Decision[]} */
  const lists = review.isInitial ? ["add"] : ["add", "delete", "keep"];
  const titleOf = (/** @type {Decision} */ decision) =>
    say(review.isInitial ? "list.initial" : `list.${decision}`);
  for (const decision of lists)
    headline.push([titleOf(decision), fixed(decided(decision).length, 0)]);
  const [additions, deletions, staying] = lists.map((decision) =>
    listSection(titleOf(decision), decision, decided(decision)),
  );
  const [{ ranking }, { outlook }] = [index, review];
  if (outlook?.turnover != null) headline.push([say("turnover"), percent(outlook.turnover)]);
  return [
    el(
      "div",
      "controls",
      indexPicker(index),
      options.length > 1 && picker("review", say("review"), options, keyOf(review)),
    ),
    section(
      `${index.name[state.lang]} · ${say(`status.${review.status}`)}`,
      review.status === "preview" && note(say("preview.note", review.asOf ?? "")),
      facts(headline),
    ),
    searchSection(verdicts),
    ranking && rankingSection(ranking, verdicts),
    additions,
    deletions,
    outlook && oddsSection(outlook, verdicts),
    outlook && nearSection(outlook),
    outlook && tradesSection(outlook),
    ranking && funnelSection(ranking, review, decided("add", "keep")),
    ranking && partsSection(ranking, decided("add", "keep")),
    staying,
  ];
}

/**
 * The verdicts by rank, and then by weight.
 * @type {(review: Review) => Verdict[]}
 */
function verdictsOf({ verdicts, patterns }) {
  const step = (/** @type {string} */ reference) => {
    const [place, ...numbers] = reference.split(" ");
    const pattern = patterns[+place];
    return {
      section: pattern.section,
      text: pattern[state.lang].replace(/\d+/g, (slot) => numbers[+slot]).replaceAll("`", ""),
    };
  };
  return verdicts
    .map(([code, decision, rank, weight, steps, deciding, figures]) => ({
      code,
      decision,
      rank,
      weight,
      deciding,
      figures,
      steps: () => steps.split("|").map(step),
    }))
    .sort((a, b) => (a.rank ?? 1e9) - (b.rank ?? 1e9) || (b.weight ?? 0) - (a.weight ?? 0));
}

/** @type {(title: string, decision: Decision, verdicts: Verdict[]) => Child} */
function listSection(title, decision, verdicts) {
  const lookUp = (/** @type {string} */ query) => {
    choose({ query });
    document.getElementById("search")?.focus();
  };
  const list = table(
    [`~${say("stock")}`, `>${say("rank")}`, `>${say("weight")}`, `~${say("reason")}`],
    verdicts,
    ({ code, rank, weight, steps, deciding }) => {
      const reason = steps()[deciding];
      return [
        el("button", { className: "stock", onclick: () => lookUp(code) }, stockLabel(code)),
        fixed(rank, 0),
        weightOf(weight),
        el("span", "sentence", `${reason.text} `, el("code", {}, cited(reason.section))),
      ];
    },
    decision === "keep" ? 10 : 25,
  );
  list.classList.add("verdicts");
  return section(title, list);
}

/** @param {Verdict[]} verdicts */
function searchSection(verdicts) {
  const byCode = new Map(verdicts.map((verdict) => [verdict.code, verdict]));
  const codes = [...new Set([...byCode.keys(), ...Object.keys(data.stocks)])];
  // Names mix full-width and half-width letters.
  const plain = (/** @type {string} */ text) => text.normalize("NFKC").toLowerCase().trim();
  const input = el("input", {
    id: "search",
    type: "search",
    value: state.query,
    placeholder: say("search.hint"),
    ariaLabel: say("search.hint"),
    autocomplete: "off",
  });
  const results = el("div", { id: "matches", ariaLive: "polite" });
  const search = () => {
    const query = plain((state.query = input.value));
    if (!query) return results.replaceChildren();
    const matches = codes.filter((code) => plain(`${code} ${nameOf(code)}`).includes(query));
    results.replaceChildren(
      ...matches.slice(0, MATCHES).map((code) => card(code, byCode.get(code))),
    );
    if (!matches.length) results.append(note(say("search.none")));
    if (matches.length > MATCHES) results.append(note(say("more", matches.length - MATCHES)));
  };
  input.oninput = search;
  search();
  const element = section(say("search"), el("div", "controls", input), results);
  element.className = "search";
  return element;
}

/** @type {(code: string, verdict: Verdict | undefined) => HTMLElement} */
function card(code, verdict) {
  const heading = el("h3", {}, stockLabel(code));
  if (!verdict) return el("article", "card", heading, note(say("search.outside")));
  const { decision, rank, weight, deciding } = verdict;
  const steps = verdict
    .steps()
    .map(({ section: clause, text }, at) =>
      el(
        "li",
        at === deciding ? "deciding" : "",
        el("code", {}, cited(clause)),
        el("span", "sentence", text),
      ),
    );
  return el(
    "article",
    "card",
    heading,
    el(
      "p",
      {},
      signed(decision),
      rank != null && ` · ${say("rank.of", rank)}`,
      weight != null && ` · ${say("weight")} ${weightOf(weight)}`,
    ),
    el("ol", {}, ...steps),
  );
}
