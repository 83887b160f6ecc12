/** @param {string} id */
const embedded = (id) => JSON.parse(document.getElementById(id)?.textContent ?? "");

/** @type {Data} */
export const data = embedded("data");
/** @type {Record<Lang, Record<string, string | undefined>>} */
export const words = embedded("words");

const DEFAULTS = {
  view: "",
  lang: /** @type {Lang} */ (document.documentElement.lang),
  index: "",
  variant: "total",
  period: "",
  from: "",
  to: "",
  scale: "",
  contributors: "",
  adjustments: "",
  review: "",
  search: "",
  sort: "",
  figure: "",
  /** The lists and stocks that are expanded, with spaces between them. */
  open: "",
};

/**
 * What the reader has chosen, which the address holds. Anyone can write an address, so a view only
 * compares these with what it offers, and falls back to a default.
 */
export const state = { ...DEFAULTS };

/** The pixels that a chart may take, and whether the whole report is being drawn for printing. */
export const medium = { width: 0, isPaper: false };

/**
 * The address of this view with some changes, as in `#indices?index=topix&lang=ja`.
 * @param {Partial<typeof state>} change
 */
export function addressWith(change) {
  const { view, ...chosen } = { ...state, ...change };
  const differs = (/** @type {string[]} */ [key, value]) => value !== Reflect.get(DEFAULTS, key);
  const query = String(new URLSearchParams(Object.entries(chosen).filter(differs)));
  return `#${view}${query && `?${query}`}`;
}

export function readAddress() {
  const [view, ...rest] = location.hash.slice(1).split("?");
  const query = new URLSearchParams(rest.join("?"));
  for (const [key, value] of Object.entries(DEFAULTS)) {
    Reflect.set(state, key, query.get(key) ?? value);
  }
  state.view = view;
  if (!Object.hasOwn(words, state.lang)) state.lang = DEFAULTS.lang;
}

/**
 * Keeps a choice that is already on the screen.
 * @param {Partial<typeof state>} change
 * @param {"pushState" | "replaceState"} step Only a pushed one is a step for the Back button.
 */
export function remember(change, step = "replaceState") {
  const address = addressWith(change);
  Object.assign(state, change);
  try {
    if (address !== location.hash) history[step](null, "", address);
  } catch {
    // A mail program's preview has no history. The page works without it.
  }
  dispatchEvent(new Event("address"));
}

/** @param {Partial<typeof state>} change */
export function choose(change) {
  remember(change, "pushState");
  dispatchEvent(new Event("choice"));
}

/** @param {string} id */
export const isOpen = (id) => state.open.split(" ").includes(id);

/** @param {string} id */
export function toggleOpen(id) {
  const others = state.open.split(" ").filter((it) => it && it !== id);
  remember({ open: [...others, ...(isOpen(id) ? [] : [id])].join(" ") });
}
