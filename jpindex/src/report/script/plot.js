import { el } from "./elements.js";
import { compact, fixed, say } from "./format.js";
import { medium } from "./state.js";

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * Round values that enclose a range.
 * @param {number[]} values
 */
export function ticks(values, count = 5) {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const rough = (high - low || Math.abs(high) || 1) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((it) => it * power * 1.3 >= rough) ?? 10);
  const first = Math.floor(low / step);
  const length = Math.max(Math.ceil(high / step) - first, 1) + 1;
  return {
    marks: Array.from({ length }, (_, at) => (first + at) * step),
    places: Math.max(0, -Math.floor(Math.log10(step) + 1e-9)),
    low,
    high,
  };
}

/**
 * A chart's frame: its scales, its grid, and a readout for the pointer and the arrow keys.
 * @param {{ title: string, height: number, axes?: [across: string, up: string], across: [number, number], values: number[], log?: boolean, isRate?: boolean }} options
 */
export function plot({ title, height, axes, across, values, log = false, isRate = false }) {
  const left = 46;
  const right = medium.width - 14;
  const top = axes ? 32 : 16;
  const bottom = height - (axes ? 44 : 24);
  const unit = isRate ? 100 : 1;
  const { marks, places, low, high } = ticks(
    values.map((value) => value * unit),
    height < 200 ? 4 : 6,
  );
  const warp = log ? Math.log : (/** @type {number} */ value) => value;
  const margin = (marks[1] - marks[0]) / 2;
  const [floor, ceiling] = log
    ? [low * 0.97, high * 1.03]
    : axes
      ? [low - margin, high + margin]
      : [Math.max(marks[0], low - margin), Math.min(marks[marks.length - 1], high + margin)];
  const x = (/** @type {number} */ value) =>
    left + ((right - left) * (value - across[0])) / (across[1] - across[0] || 1);
  const y = (/** @type {number} */ value) =>
    bottom - ((bottom - top) * (warp(value * unit) - warp(floor))) / (warp(ceiling) - warp(floor));

  const svg = shape("svg", {
    viewBox: `0 0 ${medium.width} ${height}`,
    role: "img",
    tabindex: 0,
    "aria-label": `${title}. ${say("keys")}`,
  });
  const doublings = Array.from({ length: 20 }, (_, at) => 25 * 2 ** (at - 2));
  for (const mark of log && high > 4 * low ? doublings : marks) {
    if (mark < floor || mark > ceiling) continue;
    const at = y(mark / unit);
    const digits = Math.abs(mark) < 1e6 ? fixed(mark, places) : compact(mark);
    const label = digits.replace("-", "−") + (isRate ? "%" : "");
    svg.append(
      shape("line", { class: "grid", x1: left, x2: right, y1: at, y2: at }),
      shape("text", { x: left - 8, y: at + 4, "text-anchor": "end" }, label),
    );
  }
  if (axes) {
    const middle = { x: (left + right) / 2, y: height - 4, "text-anchor": "middle" };
    svg.append(
      shape("text", { class: "axis", ...middle }, axes[0]),
      shape("text", { class: "axis", x: 0, y: 14 }, axes[1]),
    );
  }
  const tip = el("div", { className: "tip", role: "status" });

  /** @type {(value: number, text: string) => void} */
  const labelAcross = (value, text) =>
    svg.append(shape("text", { x: x(value), y: bottom + 18, "text-anchor": "middle" }, text));

  /**
   * The stops ascend. With their `heights` in pixels they are dots, and the nearest one is read.
   * @type {(stops: number[], describe: (at: number) => Node[], heights?: number[]) => void}
   */
  function readout(stops, describe, heights) {
    const cursor = heights
      ? shape("circle", { class: "cursor", r: 10 })
      : shape("line", { class: "cursor", y1: top, y2: bottom });
    let current = stops.length - 1;
    const show = (/** @type {number} */ at) => {
      current = Math.max(0, Math.min(stops.length - 1, at));
      const place = x(stops[current]);
      cursor.setAttribute("transform", `translate(${place} ${heights?.[current] ?? 0})`);
      svg.append(cursor);
      tip.replaceChildren(...describe(current));
      const beside = place > medium.width / 2 ? place - tip.offsetWidth - 12 : place + 12;
      tip.style.left = `${Math.max(0, Math.min(beside, medium.width - tip.offsetWidth))}px`;
    };
    svg.onpointermove = svg.onpointerdown = (event) => {
      const frame = svg.getBoundingClientRect();
      const distance = (/** @type {number} */ at) =>
        Math.hypot(
          frame.left + x(stops[at]) - event.clientX,
          heights ? frame.top + heights[at] - event.clientY : 0,
        );
      show(stops.reduce((best, _, at) => (distance(at) < distance(best) ? at : best), 0));
    };
    svg.onkeydown = (event) => {
      const move = {
        ArrowLeft: -1,
        ArrowRight: 1,
        PageUp: -20,
        PageDown: 20,
        Home: -Infinity,
        End: Infinity,
      }[event.key];
      if (!move) return;
      event.preventDefault();
      show(current + move);
    };
    const hide = () => {
      cursor.remove();
      tip.replaceChildren();
    };
    // A finger leaves as soon as it lifts, and what it asked for has still to be read.
    svg.onpointerleave = (event) => event.pointerType === "mouse" && hide();
    svg.onblur = () => matchMedia("(hover: hover)").matches && hide();
  }
  return { element: el("div", "chart", svg, tip), svg, x, y, top, bottom, labelAcross, readout };
}

/** @type {(label: Child, value: string) => Node} */
export const reading = (label, value) => el("p", {}, el("span", {}, label), el("b", {}, value));
