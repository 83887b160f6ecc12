import { bar, el, note, section, stockLabel } from "./elements.js";
import { fixed, percent, say } from "./format.js";
import { plot, reading, shape, ticks } from "./plot.js";
import { medium, state } from "./state.js";
import { table } from "./table.js";

/** The pixels that a line's label may take. */
const LABEL_WIDTH = 90;

/** Each decision has a sign as well as a colour. */
export const SIGNS = { add: "▲", delete: "▼", keep: "■", out: "□" };

/**
 * An initial selection has no incumbents, so nobody is said to join or stay.
 * @type {(decision: Decision, isInitial: boolean) => HTMLElement}
 */
export const signed = (decision, isInitial) =>
  el(
    "span",
    {},
    el("span", { className: decision, ariaHidden: "true" }, `${SIGNS[decision]} `),
    say(`${isInitial ? "initial" : "decision"}.${decision}`),
  );

/**
 * The ranked stocks as bars, as far down as anything happens, with the rules' lines.
 * @type {(ranking: Ranking, review: Review, verdicts: Verdict[]) => Child}
 */
export function rankingSection({ measure, isRate, lines }, { isInitial }, verdicts) {
  const ranked = verdicts.filter(({ rank, figures }) => rank && figures[0] != null);
  if (!ranked.length) return null;
  const rankOf = (/** @type {Verdict} */ verdict) => verdict.rank ?? 0;
  const reach = Math.max(
    ...lines.map(([rank]) => rank),
    ...ranked.filter(({ decision }) => decision !== "out").map(rankOf),
  );
  const shown = ranked.filter((verdict) => rankOf(verdict) <= reach * 1.15 + 3);
  const last = rankOf(shown[shown.length - 1]);
  const title = say("ranking", measure[state.lang]);
  const values = [0, ...shown.map(({ figures }) => figures[0])];
  const { element, svg, x, y, top, bottom, labelAcross, readout } = plot({
    title,
    height: 280,
    across: [0.3, last + 0.7],
    values,
    isRate,
  });
  const width = (x(1) - x(0)) * 0.7;
  svg.classList.toggle("dense", width < 4);
  for (const verdict of shown) {
    const middle = x(rankOf(verdict));
    const end = y(Math.max(verdict.figures[0], 0));
    const style = verdict.decision;
    svg.append(
      shape("rect", {
        class: `solid ${style}`,
        x: middle - width / 2,
        y: end,
        width,
        height: Math.abs(y(0) - y(verdict.figures[0])),
      }),
    );
    if (style === "add" || style === "delete")
      svg.append(
        shape(
          "text",
          { class: `mark ${style}`, x: middle, y: end - 4, "text-anchor": "middle" },
          SIGNS[style],
        ),
      );
  }
  for (const rank of [1, ...ticks([0, last], medium.width / 110).marks]) {
    if (rank >= 1 && rank <= last && Number.isInteger(rank)) labelAcross(rank, String(rank));
  }
  const drawn = lines.filter(([rank]) => rank <= last);
  for (const place of drawn.map(([rank]) => x(rank + 0.5))) {
    svg.append(
      shape("line", { class: "threshold", x1: place, x2: place, y1: top - 12, y2: bottom }),
    );
  }
  const isCrowded =
    medium.width < 600 ||
    drawn.some(([rank], at) => at > 0 && Math.abs(x(rank) - x(drawn[at - 1][0])) < LABEL_WIDTH);
  // The labels come last, so that no line crosses one.
  drawn.forEach(([rank, label], at) => {
    const place = x(rank + 0.5);
    const isLate = medium.width < 600 ? place > 130 : place > medium.width - LABEL_WIDTH;
    svg.append(
      shape(
        "text",
        {
          class: "label",
          x: place + (isLate ? -6 : 6),
          y: top - 4 + (isCrowded ? at * 15 : 0),
          "text-anchor": isLate ? "end" : "start",
        },
        `${label[state.lang]} ${rank}`,
      ),
    );
  });
  readout(shown.map(rankOf), (at) => {
    const { code, rank, decision, figures } = shown[at];
    return [
      stockLabel(code),
      reading(signed(decision, isInitial), say("rank.of", rank ?? "")),
      reading(measure[state.lang], isRate ? percent(figures[0], 2) : fixed(figures[0], 3)),
    ];
  });
  const decisions = /** @type {Decision[]} */ (isInitial ? ["add", "out"] : Object.keys(SIGNS));
  return section(
    title,
    el("p", "legend", ...decisions.map((decision) => signed(decision, isInitial))),
    element,
    shown.length < ranked.length && note(say("ranking.note", shown.length, ranked.length)),
  );
}

/** @type {(ranking: Ranking, review: Review, selected: Verdict[]) => Child} */
export function funnelSection({ funnel }, review, selected) {
  if (!funnel.length) return null;
  const labels = [say("considered"), ...funnel.map((label) => label[state.lang]), say("selected")];
  const counts = [review.verdicts.length, ...review.funnel, selected.length];
  const element = section(
    say("funnel"),
    table(counts, [
      [`~${say("stage")}`, (_, at) => labels[at]],
      ["=", (count) => bar([count / counts[0], "s0"])],
      [`>${say("stocks")}`, (count) => fixed(count, 0)],
    ]),
  );
  element.className = "funnel";
  return element;
}

/** @type {(ranking: Ranking, selected: Verdict[]) => Child} */
export function partsSection({ measure, parts }, selected) {
  if (!parts.length) return null;
  const style = (/** @type {number} */ at) => ["s0", "s2", "s3"][at % 3];
  const longest = Math.max(
    ...selected.map(({ figures }) => figures.slice(1).reduce((a, b) => a + b, 0)),
  );
  const names = parts.map((label) => label[state.lang]);
  /** @type {(name: string, at: number) => Column<Verdict>} */
  const score = (name, at) => [`>${name}`, ({ figures }) => fixed(figures[at], 3)];
  const stacked = (/** @type {Verdict} */ { figures }) =>
    bar(
      ...figures
        .slice(1)
        .map((part, at) => /** @type {[number, string]} */ ([part / longest, style(at)])),
    );
  return section(
    say("parts"),
    el(
      "p",
      "legend wide-only",
      ...names.map((name, at) => el("span", {}, bar([1, style(at)]), name)),
    ),
    table(
      selected,
      [
        [`~${say("stock")}`, ({ code }) => stockLabel(code)],
        ["=", stacked],
        ...names.map((name, at) => score(name, at + 1)),
        score(measure[state.lang], 0),
      ],
      { id: "parts", limit: 10, style: "parts" },
    ),
    note(say("parts.note")),
  );
}
