// A table that sorts by a click on a heading, and keeps its order when its figures change.
import { element, fill } from "./dom.js";

const collator = new Intl.Collator(undefined, { numeric: true });
const orders = new WeakMap();

function sorted(data, order) {
  const rows = data.texts.map((_, index) => index);
  if (!order || order.column >= data.headings.length) return rows;
  const value = (row) => data.values[row][order.column];
  const compare = data.numeric[order.column] ? (a, b) => value(a) - value(b) : (a, b) => collator.compare(value(a), value(b));
  return rows.sort((a, b) => order.sign * compare(a, b));
}

export function showTable(table, data, choose) {
  table.hidden = !data?.texts.length;
  if (table.hidden) return;
  const order = orders.get(table);
  const kind = (column) => (data.numeric[column] ? "number" : "");
  const headings = data.headings.map((heading, column) => {
    const isSorted = order?.column === column;
    const onclick = () => {
      orders.set(table, { column, sign: isSorted ? -order.sign : 1 });
      showTable(table, data, choose);
    };
    const ariaSort = isSorted ? (order.sign > 0 ? "ascending" : "descending") : null;
    return element("th", { className: kind(column), ariaSort }, element("button", { onclick }, heading));
  });
  const body = element("tbody");
  fill(body, sorted(data, order).map((row) => {
    const cells = data.texts[row].map((text, column) => element("td", { className: kind(column) }, text));
    const onkeydown = (event) => event.key === "Enter" && choose(row);
    return element("tr", { tabIndex: 0, className: data.flagged.includes(row) ? "fails" : "", onclick: () => choose(row), onkeydown }, ...cells);
  }));
  table.replaceChildren(element("thead", {}, element("tr", {}, ...headings)), body);
}
