/** @param {string} id */
const embedded = (id) => JSON.parse(document.getElementById(id)?.textContent ?? "");

/** @type {Data} */
export const data = embedded("data");
/** @type {Record<Lang, Record<string, string | undefined>>} */
export const words = embedded("words");

/** What the reader has chosen. A choice that is not on offer falls back to a default. */
export const state = {
  lang: /** @type {Lang} */ (document.documentElement.lang),
  index: "",
  variant: "1",
  period: "shared",
  log: false,
  contributors: "",
  adjustments: "",
  review: "",
  query: "",
  /** The pixels that a chart may take. */
  width: 0,
};

/** @param {Partial<typeof state>} change */
export function choose(change) {
  Object.assign(state, change);
  dispatchEvent(new Event("choice"));
}
