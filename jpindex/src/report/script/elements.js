import { say } from "./format.js";
import { VARIANTS } from "./performance.js";
import { choose, data, medium, state } from "./state.js";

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

/**
 * The first section about an index, which says what the index is.
 * @type {(index: Index, subject: string, ...children: Child[]) => HTMLElement}
 */
export const indexSection = ({ name, about }, subject, ...children) =>
  el(
    "section",
    "opening",
    el("h2", {}, name[state.lang], subject && ` · ${subject}`),
    el("p", "about", about[state.lang]),
    ...children,
  );

/** @type {(...children: Child[]) => HTMLElement} */
export const note = (...children) => el("p", "note", ...children);

/** @param {([label: string, value: string] | false | null)[]} pairs */
export const facts = (pairs) =>
  el(
    "dl",
    "facts",
    ...pairs.map((pair) => pair && el("div", {}, el("dt", {}, pair[0]), el("dd", {}, pair[1]))),
  );

/** @param {string} code */
export function nameOf(code) {
  const [english, japanese] = data.stocks[code] ?? [];
  // The exchange writes KDDI as ＫＤＤＩ, which takes twice the room.
  return (state.lang === "ja" ? japanese : english)?.normalize("NFKC") ?? "";
}

/** @param {string} code */
export const stockLabel = (code) =>
  el("span", "company", el("span", "code", code), " ", el("span", {}, nameOf(code)));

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
 * A cell that is shaded by a strength from −1 to 1.
 * @type {(strength: number, ...children: Child[]) => HTMLElement}
 */
export function shaded(strength, ...children) {
  const cell = el("span", "heat", ...children);
  const colour = `var(--${strength < 0 ? "down" : "up"}) ${Math.min(Math.abs(strength), 1) * 36}%`;
  cell.style.background = `color-mix(in srgb, ${colour}, transparent)`;
  return cell;
}

/**
 * The mark of a part year or month. It takes its room either way, so that figures line up.
 * @param {boolean} isMarked
 */
export const star = (isMarked) => el("span", "star", isMarked && "*");

/** @type {(...children: Child[]) => Child} */
export const controls = (...children) =>
  !medium.isPaper && children.some(Boolean) && el("div", "controls", ...children);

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

/** @param {number} variant */
export const variantName = (variant) => say(`variant.${VARIANTS[variant]}`);

/**
 * The choice among the variants that any of these indices has, and the one in force.
 * @param {Index[]} indices
 */
export function variantChoice(indices) {
  const offered = VARIANTS.filter((_, at) => indices.some(({ history }) => history.levels[at]));
  const chosen = [state.variant, "total"].find((it) => offered.includes(it)) ?? offered[0];
  const options = offered.map((name) => [name, say(`variant.${name}`)]);
  const control = choices("variant", say("variant"), options, chosen);
  return { variant: VARIANTS.indexOf(chosen), control };
}
