import { el, note } from "./elements.js";
import { fixed, say } from "./format.js";
import { choose, isOpen, medium, state, toggleOpen } from "./state.js";

/** On paper, a narrow list with more rows than this runs in two columns. */
const LONG_LIST = 12;

/**
 * A table. One that has a `limit` shows that many rows until the reader asks for all, or prints.
 * @template Row
 * @param {Row[]} rows
 * @param {(Column<Row> | false | null)[]} offered
 * @param {TableOptions<Row>} options
 */
export function table(rows, offered, options = {}) {
  if (!rows.length) return note(say("none"));
  const { id = "", limit = Infinity, style = "", isNarrow, groups, rowStyle, under } = options;
  const columns = offered.flatMap((column) => (column ? [column] : []));
  const styles = columns.map(
    ([heading]) => ({ ">": "figure", "~": "prose", "=": "graphic" })[heading[0]] ?? "",
  );
  const head = columns.map(([heading, , sorting], at) =>
    headingCell(heading.slice(styles[at] ? 1 : 0), styles[at], sorting?.name),
  );
  const sorted = inChosenOrder(rows, columns);
  const line = (/** @type {Row} */ row, /** @type {number} */ number) => [
    el(
      "tr",
      rowStyle?.(row) ?? "",
      ...columns.map(([, cell], at) => el("td", styles[at], cell(row, number))),
    ),
    under?.(row) || [],
  ];
  const body = el("tbody");
  const button = el("button", { id: `more-${id}` });
  const fill = () => {
    const isWhole = medium.isPaper || isOpen(id);
    body.replaceChildren(...(isWhole ? sorted : sorted.slice(0, limit)).flatMap(line).flat());
    button.textContent = isWhole ? say("showFewer", limit) : say("showAll", fixed(rows.length, 0));
    button.ariaExpanded = String(isWhole);
  };
  button.onclick = () => {
    toggleOpen(id);
    fill();
    if (!isOpen(id)) button.scrollIntoView({ block: "nearest" });
  };
  fill();
  const spanning = groups?.map(([name, colSpan]) => el("th", { colSpan, scope: "colgroup" }, name));
  const heading = el(
    "thead",
    {},
    spanning && el("tr", "groups", ...spanning),
    el("tr", {}, ...head),
  );
  const frame = el("div", "scroll", el("table", {}, heading, body));
  frame.classList.toggle("columns", Boolean(isNarrow) && rows.length > LONG_LIST);
  return el("div", style, frame, rows.length > limit && !medium.isPaper && el("p", "more", button));
}

/**
 * A first click sorts by a column from the highest, and a second from the lowest.
 * @type {(text: string, className: string, name: string | undefined) => HTMLElement}
 */
function headingCell(text, className, name) {
  if (!name) return el("th", { className, scope: "col" }, text);
  const isDescending = state.sort === `-${name}`;
  const ariaSort = isDescending ? "descending" : state.sort === name ? "ascending" : null;
  const onclick = () => choose({ sort: isDescending ? name : `-${name}` });
  const button = el("button", { id: `sort-${name}`, className: "sort", onclick }, text);
  return el("th", { className, scope: "col", ariaSort }, button);
}

/**
 * Rows that lack the figure come last either way.
 * @type {<Row>(rows: Row[], columns: Column<Row>[]) => Row[]}
 */
function inChosenOrder(rows, columns) {
  const name = state.sort.replace(/^-/, "");
  const value = columns.find(([, , sorting]) => sorting?.name === name)?.[2]?.value;
  if (!value) return rows;
  const sign = name === state.sort ? 1 : -1;
  const known = rows.filter((row) => value(row) != null);
  known.sort((a, b) => sign * (Number(value(a)) - Number(value(b))));
  return [...known, ...rows.filter((row) => value(row) == null)];
}
