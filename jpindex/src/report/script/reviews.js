import {
  controls,
  el,
  facts,
  indexPicker,
  indexSection,
  nameOf,
  note,
  picker,
  section,
} from "./elements.js";
import { fixed, listed, percent, say, sentences } from "./format.js";
import { nearSection, oddsSection, tradesSection } from "./outlook.js";
import { funnelSection, partsSection, rankingSection } from "./ranking.js";
import { data, medium, state } from "./state.js";
import { table } from "./table.js";
import { listSection, searchSection, verdictsOf } from "./verdicts.js";

/** @param {Review} review */
const reviewKey = (review) => `${review.effective}-${review.status}`;

const reviewedIndex = () =>
  data.indices.find(({ id }) => id === state.index) ??
  data.indices.find(({ reviews }) => reviews[0]?.status === "pending") ??
  data.indices.find(({ ranking }) => ranking) ??
  data.indices[0];

/** One review: who joined and left, and why. */
export function reviewsView(index = reviewedIndex()) {
  const review = index.reviews.find((it) => reviewKey(it) === state.review) ?? index.reviews[0];
  if (!review) {
    const empty = indexSection(index, "", note(say("review.none")));
    return medium.isPaper ? [] : [controls(indexPicker(index)), empty];
  }
  const { ranking } = index;
  const { outlook, isInitial } = review;
  const verdicts = verdictsOf(review, index);
  const decided = (/** @type {Decision[]} */ ...decisions) =>
    verdicts.filter(({ decision }) => decisions.includes(decision));
  const titleOf = (/** @type {Decision} */ decision) =>
    say(isInitial ? "list.initial" : `list.${decision}`);
  /** @type {Decision[]} */
  const lists = isInitial ? ["add"] : ["add", "delete", "keep"];
  const [additions, deletions, staying] = lists.map((decision) =>
    listSection(titleOf(decision), decision, decided(decision)),
  );
  /** @type {[string, string][]} */
  const counts = lists.map((decision) => [titleOf(decision), fixed(decided(decision).length, 0)]);
  const options = index.reviews.map((it) => [
    reviewKey(it),
    `${it.effective} · ${say(`status.${it.status}`)}`,
  ]);
  return [
    controls(
      indexPicker(index),
      options.length > 1 && picker("review", say("review"), options, reviewKey(review)),
    ),
    indexSection(
      index,
      say(`heading.${review.status}`),
      facts([
        [say("base"), review.base],
        review.publication != null && [say("publication"), review.publication],
        [say("effective"), review.effective],
        ...counts,
        outlook?.turnover != null && [say("turnover.oneWay"), percent(outlook.turnover)],
      ]),
      standing(review),
    ),
    searchSection(verdicts),
    ranking && rankingSection(ranking, review, verdicts),
    additions,
    deletions,
    outlook && oddsSection(review, verdicts, index),
    outlook && nearSection(outlook, isInitial),
    outlook && tradesSection(outlook),
    ranking && funnelSection(ranking, review, decided("add", "keep")),
    ranking && partsSection(ranking, decided("add", "keep")),
    staying,
    medium.isPaper && otherReviewsSection(index.reviews.filter((it) => it !== review)),
  ];
}

/**
 * How final a review is, and where its incumbents come from.
 * @param {Review} review
 */
function standing({ status, outlook, incumbents: [source, date], isInitial }) {
  const notFinal = outlook?.notFinal.map((it) => it[state.lang]).join(say("semicolon"));
  const lines = [
    status === "preview" && say("preview.note", data.asOf, notFinal ?? ""),
    status === "pending" && say("pending.note", data.asOf),
    source !== "own" &&
      sentences(
        say(`incumbents.${source}`, date ?? ""),
        outlook && outlook.turnover == null && !isInitial && say("weight.unknown"),
      ),
  ];
  return el("div", "standing", ...lines.map((line) => line && note(line)));
}

/**
 * Paper has no list to choose a review from, so it gives who joined and left at each of the rest.
 * @param {Review[]} reviews
 */
function otherReviewsSection(reviews) {
  /** @type {(review: Review, wanted: Decision) => string} */
  const changes = ({ verdicts, isInitial }, wanted) => {
    const codes = verdicts.filter(([, decision]) => decision === wanted).map(([code]) => code);
    const names = listed(codes.map((code) => `${code} ${nameOf(code)}`.trim())) || "–";
    return isInitial && wanted === "add" ? `${say("list.initial")}: ${names}` : names;
  };
  return (
    reviews.length > 0 &&
    section(
      say("review.others"),
      table(
        reviews,
        [
          [say("effective"), ({ effective }) => effective],
          [`~${say("list.add")}`, (review) => changes(review, "add")],
          [`~${say("list.delete")}`, (review) => changes(review, "delete")],
        ],
        { style: "others" },
      ),
    )
  );
}
