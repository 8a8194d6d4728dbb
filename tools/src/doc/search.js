// @ts-check
// The generator puts a line before these, with the entries.

/** @typedef {[name: string, kind: string, href: string, summary: string]} Entry */

const MOST_RESULTS = 100;

const box = /** @type {HTMLInputElement} */ (document.getElementById("search-box"));
const results = /** @type {HTMLElement} */ (document.getElementById("search-results"));
const article = /** @type {HTMLElement} */ (document.querySelector("article"));

/**
 * Lower is better: the whole name, its start, any part, and last the summary. A declaration comes before its parts.
 * @type {(entry: Entry, words: string[]) => number}
 */
function rank([name, , , summary], words) {
  const [whole, query] = [name.toLowerCase().replaceAll("_", ""), words.join("")];
  const own = query.includes(".") ? whole : whole.slice(whole.indexOf(".") + 1);
  const tests = [
    own === query,
    own.startsWith(query),
    words.every((word) => own.includes(word)),
    words.every((word) => `${whole} ${summary.toLowerCase()}`.includes(word)),
  ];
  const best = tests.indexOf(true);
  return best < 0 ? Infinity : (best + (name.includes(".") ? 1.5 : 0)) * 1000 + name.length;
}

/** @type {(entry: Entry) => HTMLElement} */
function row([name, kind, href, summary]) {
  const link = Object.assign(document.createElement("a"), { href });
  for (const [tag, textContent] of [["small", kind], ["code", name], ["span", summary]]) {
    link.append(Object.assign(document.createElement(tag), { textContent }));
  }
  return link;
}

/** @returns {void} */
function search() {
  const words = box.value.toLowerCase().split(/[\s_]+/).filter(Boolean);
  [results.hidden, article.hidden] = [words.length === 0, words.length > 0];
  // @ts-ignore: see above
  const found = /** @type {Entry[]} */ (ENTRIES)
    .map((entry) => ({ entry, rank: rank(entry, words) }))
    .filter((one) => one.rank < Infinity)
    .sort((one, other) => one.rank - other.rank);
  const count = found.length > MOST_RESULTS ? `The first ${MOST_RESULTS} of ${found.length}` : `${found.length} found`;
  const heading = Object.assign(document.createElement("p"), { textContent: count });
  results.replaceChildren(heading, ...found.slice(0, MOST_RESULTS).map((one) => row(one.entry)));
}

box.addEventListener("input", search);
results.addEventListener("click", () => ([results.hidden, article.hidden] = [true, false]));
document.addEventListener("keydown", (event) => {
  const stops = [box, ...results.querySelectorAll("a")];
  const at = stops.findIndex((stop) => stop === document.activeElement);
  if (event.key === "/" && at !== 0) {
    box.select();
  } else if (event.key === "Escape") {
    box.value = "";
    search();
  } else if (event.key === "Enter" && at === 0) {
    stops[1]?.click();
  } else if (["ArrowDown", "ArrowUp"].includes(event.key) && at >= 0 && !results.hidden) {
    stops[at + (event.key === "ArrowDown" ? 1 : -1)]?.focus();
  } else {
    return;
  }
  event.preventDefault();
});
