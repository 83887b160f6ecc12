import { fixed, say } from "./format.js";
import { choose, data, state } from "./state.js";

/**
 * An element. Strings become text nodes, so no data is ever read as markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]> | string} properties Or just its class.
 * @param {Child[]} children
 */
export function el(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, typeof properties === "string" ? { className: properties } : properties);
  for (const child of children) if (child) element.append(child);
  return element;
}

/** @type {(title: string, ...children: Child[]) => HTMLElement} */
export const section = (title, ...children) => el("section", {}, el("h2", {}, title), ...children);

/** @type {(...children: Child[]) => HTMLElement} */
export const note = (...children) => el("p", "note", ...children);

/** @param {[label: string, value: string][]} pairs */
export const facts = (pairs) =>
  el(
    "dl",
    "facts",
    ...pairs.map(([label, value]) => el("div", {}, el("dt", {}, label), el("dd", {}, value))),
  );

/** @param {string} code */
export const nameOf = (code) => data.stocks[code]?.[0] ?? "";

/** @param {string} code */
export const stockLabel = (code) => el("span", {}, el("span", "code", code), ` ${nameOf(code)}`);

/**
 * A bar of one or more parts, each a fraction of the full width.
 * @param {[fraction: number, style: string][]} parts
 */
export function bar(...parts) {
  const drawn = parts
    .filter(([fraction]) => fraction > 0)
    .map(([fraction, style]) => {
      const part = el("span", style);
      part.style.width = `${fraction * 100}%`;
      return part;
    });
  return el("span", "bar", ...drawn);
}

/**
 * A table that shows `limit` rows until the reader asks for all.
 * @template Row
 * @param {string[]} headers One starts with `>` for figures, `~` for prose or `=` for bars.
 * @param {Row[]} rows
 * @param {(row: Row, at: number) => Child[]} cells
 */
export function table(headers, rows, cells, limit = Infinity) {
  if (!rows.length) return note(say("none"));
  const styles = headers.map(
    (header) => ({ ">": "figure", "~": "prose", "=": "graphic" })[header[0]] ?? "",
  );
  const head = headers.map((header, at) =>
    el("th", { className: styles[at], scope: "col" }, header.slice(styles[at] ? 1 : 0)),
  );
  const body = el("tbody");
  const fill = (/** @type {Row[]} */ shown) =>
    body.replaceChildren(
      ...shown.map((row, number) =>
        el("tr", {}, ...cells(row, number).map((cell, at) => el("td", styles[at], cell))),
      ),
    );
  fill(rows.slice(0, limit));
  const frame = el(
    "div",
    { className: "scroll", tabIndex: -1 },
    el("table", {}, el("thead", {}, el("tr", {}, ...head)), body),
  );
  const count = fixed(rows.length, 0);
  const button = el("button", {}, say("showAll", count));
  const more = el("p", "more", button, el("span", "note", say("firstRows", limit, count)));
  button.onclick = () => {
    fill(rows);
    more.remove();
    frame.focus({ preventScroll: true });
  };
  frame.onblur = () => frame.removeAttribute("tabindex");
  return el("div", {}, frame, rows.length > limit && more);
}

/** @typedef {(key: keyof typeof state, label: string, options: string[][], chosen: string) => HTMLElement} Control Each option is a value and its label. */

/** @type {Control} */
export const choices = (key, label, options, chosen) =>
  el(
    "div",
    { className: "choices", role: "group", ariaLabel: label },
    ...options.map(([value, text]) =>
      el(
        "button",
        {
          id: `${key}-${value}`,
          ariaPressed: String(value === chosen),
          onclick: () => choose({ [key]: value }),
        },
        text,
      ),
    ),
  );

/** @type {Control} */
export function picker(key, label, options, chosen) {
  const select = el(
    "select",
    { id: `pick-${key}`, ariaLabel: label },
    ...options.map(([value, text]) => el("option", { value, selected: value === chosen }, text)),
  );
  select.onchange = () => choose({ [key]: select.value });
  return select;
}

/** @param {Index} chosen */
export const indexPicker = (chosen) =>
  data.indices.length > 1 &&
  picker(
    "index",
    say("index"),
    data.indices.map(({ id, name }) => [id, name[state.lang]]),
    chosen.id,
  );

/**
 * The choice among the variants that any of these indices has, and the one in force.
 * @param {Index[]} indices
 */
export function variantChoice(indices) {
  const offered = ["0", "1", "2"].filter((at) =>
    indices.some((index) => index.history.levels[+at]),
  );
  const chosen = offered.includes(state.variant) ? state.variant : offered[offered.length - 1];
  const options = offered.map((at) => [at, say(`variant.${at}`)]);
  return { variant: +chosen, control: choices("variant", say("variant"), options, chosen) };
}
