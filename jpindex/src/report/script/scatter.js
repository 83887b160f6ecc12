import { el } from "./elements.js";
import { fixed, percent } from "./format.js";
import { plot, reading, shape, ticks } from "./plot.js";
import { medium } from "./state.js";

/**
 * One rate against another. The earlier dots have the first claim to room for a label.
 * @type {(title: string, axes: [across: string, up: string], dots: Dot[]) => Child}
 */
export function scatter(title, axes, dots) {
  if (!dots.length) return null;
  const count = Math.max(2, medium.width / 150);
  const { marks, places, low, high } = ticks(
    dots.map(({ across }) => across * 100),
    count,
  );
  const margin = (marks[1] - marks[0]) / 3;
  const { element, svg, x, y, top, bottom, labelAcross, readout } = plot({
    title,
    axes,
    height: 380,
    across: [(low - margin) / 100, (high + margin) / 100],
    values: dots.map(({ up }) => up),
    isRate: true,
  });
  for (const mark of marks.filter((it) => it >= low - margin && it <= high + margin)) {
    const at = x(mark / 100);
    svg.append(shape("line", { class: "grid", x1: at, x2: at, y1: top, y2: bottom }));
    labelAcross(mark / 100, `${fixed(mark, places)}%`);
  }
  const placed = dots.map((dot) => ({ ...dot, cx: x(dot.across), cy: y(dot.up) }));
  for (const { cx, cy, style } of [...placed].reverse()) {
    svg.append(shape("circle", { class: style, cx, cy, r: style.startsWith("line") ? 7 : 4 }));
  }
  svg.append(...dotLabels(placed));

  placed.sort((a, b) => a.cx - b.cx || a.cy - b.cy);
  readout(
    placed.map(({ across }) => across),
    (at) => {
      const { across, up, cx, cy } = placed[at];
      // Rules that do not bind give the same result, so one dot can be several combinations.
      const alike = placed.filter((dot) => dot.cx === cx && dot.cy === cy);
      return [
        ...alike.map(({ name }) => el("p", {}, el("b", {}, name))),
        reading(axes[1], percent(up, 2)),
        reading(axes[0], percent(across, 2)),
      ];
    },
    placed.map(({ cy }) => cy),
  );
  return element;
}

/**
 * A label beside each dot, wherever one covers no other label or dot.
 * @param {(Dot & { cx: number, cy: number })[]} dots
 */
function dotLabels(dots) {
  const taken = dots.map(({ cx, cy }) => [cx - 4, cy - 4, cx + 4, cy + 4]);
  const isFree = (/** @type {number[]} */ [left, top, right, bottom]) =>
    left > 48 &&
    right < medium.width &&
    !taken.some(([l, t, r, b]) => left < r && right > l && top < b && bottom > t);
  return dots.flatMap(({ label, cx, cy }, at) => {
    if (dots.slice(0, at).some((dot) => dot.cx === cx && dot.cy === cy)) return [];
    const width = [...label].reduce((all, letter) => all + (letter > "ÿ" ? 11 : 5.8), 0);
    const box = [
      [cx + 9, cy - 6],
      [cx - 9 - width, cy - 6],
      [cx - width / 2, cy - 21],
      [cx - width / 2, cy + 9],
    ]
      .map(([left, top]) => [left, top, left + width, top + 12])
      .find(isFree);
    if (!box) return [];
    taken.push(box);
    // The width is an estimate, so a label is anchored at the side that faces its dot.
    const [x, anchor] =
      box[0] > cx ? [box[0], "start"] : box[2] < cx ? [box[2], "end"] : [cx, "middle"];
    return shape("text", { class: "label", x, y: box[3] - 2, "text-anchor": anchor }, label);
  });
}
