// @ts-check
"use strict";

/** @typedef {{element: HTMLTableRowElement, parent: Row | undefined, level: number, text: string, open: boolean, shown: boolean, matches: boolean}} Row */

/** Rows under this level are hidden at first. */
const OPEN_LEVELS = 1;

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @returns {Row[]} */
function readRows() {
  /** @type {Row[]} */
  const path = [];
  return Array.from(document.querySelectorAll("table")[0].tBodies[0].rows, (element) => {
    const level = Number(element.dataset.level);
    const text = Array.from(element.cells, (cell) => cell.textContent).join(" ").toLowerCase();
    path[level] = { element, parent: path[level - 1], level, text, open: level < OPEN_LEVELS, shown: true, matches: false };
    return path[level];
  });
}

const rows = readRows();

/** @type {(isShown: (row: Row) => boolean) => void} */
function draw(isShown) {
  for (const row of rows) {
    row.shown = isShown(row);
    row.element.hidden = !row.shown;
    row.element.classList.toggle("match", row.matches);
    row.element.querySelector(".toggle")?.setAttribute("aria-expanded", String(row.open));
  }
}

/** @type {() => void} */
const drawOpen = () => draw((row) => !row.parent || (row.parent.shown && row.parent.open));

/** @type {(isOpen: (row: Row) => boolean) => void} */
function openWhere(isOpen) {
  for (const row of rows) row.open = isOpen(row);
  drawOpen();
}

/** Shows the rows that have the text, and those above them. @type {(query: string) => void} */
function search(query) {
  for (const row of rows) {
    row.matches = query !== "" && row.text.includes(query);
    row.open = query === "" && row.level < OPEN_LEVELS;
  }
  const found = rows.filter((row) => row.matches);
  for (const match of found) {
    for (let row = match.parent; row && !row.open; row = row.parent) row.open = true;
  }
  if (query === "") drawOpen();
  else draw((row) => row.matches || row.open);

  const items = new Set(found.map((row) => row.element.dataset.item));
  for (const node of document.querySelectorAll(".node")) {
    node.classList.toggle("match", items.has(node.getAttribute("data-item") ?? undefined));
  }
  byId("found").textContent = query === "" ? "" : `${found.length} ${byId("found").dataset.word}`;
}

for (const row of rows) {
  row.element.querySelector(".toggle")?.addEventListener("click", () => {
    row.open = !row.open;
    drawOpen();
  });
}
const searchBox = /** @type {HTMLInputElement} */ (byId("search"));
searchBox.addEventListener("input", () => search(searchBox.value.trim().toLowerCase()));
byId("expand").addEventListener("click", () => openWhere(() => true));
byId("collapse").addEventListener("click", () => openWhere(() => false));
drawOpen();
