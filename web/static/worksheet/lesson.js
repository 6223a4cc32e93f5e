// Brings a cell's working, or the next hint, into the page, and lights up what it reads. Each is also a plain link.

import { copyDrawing, lightObservations } from "./figure.js";
import { all, isField, one, placeOf, shapeOf, stepOf } from "./page.js";

/** The cell of each step that had the focus last, counted row by row. @type {Map<Element, number>} */
const lastCells = new Map();
let latestRequest = 0;

/**
 * @param {URL} address
 * @param {string} selector
 * @returns {Promise<HTMLElement | undefined>} nothing, if a later tap has overtaken this one
 */
async function fetchPart(address, selector) {
  const request = ++latestRequest;
  const response = await fetch(address);
  const part = one(new DOMParser().parseFromString(await response.text(), "text/html"), selector);
  for (const link of all(part, "a")) link.setAttribute("href", new URL(link.getAttribute("href") ?? "", address).href);
  for (const element of all(part, ".needs-script")) element.hidden = false;
  return request === latestRequest ? part : undefined;
}

/** @param {HTMLElement} working */
function lightReads(working) {
  for (const cell of all(document, ".read")) cell.classList.remove("read");
  const tables = all(document, ".data-table tbody");
  for (const name of working.dataset.reads?.split(" ").filter(Boolean) ?? []) {
    const [table, row, column] = name.split(".").map(Number);
    (document.getElementById(name) ?? tables[table]?.children[row]?.children[column])?.classList.add("read");
  }
}

/** @param {HTMLAnchorElement} cell */
async function showWorking(cell) {
  const step = /** @type {HTMLElement} */ (cell.closest(".step"));
  const address = new URL(cell.href);
  address.searchParams.set("part", "value");
  const working = await fetchPart(address, ".working");
  if (!working) return;
  one(step, ".working").replaceWith(working);
  step.querySelector("[aria-current]")?.removeAttribute("aria-current");
  cell.setAttribute("aria-current", "true");
  lightReads(working);
  working.scrollIntoView({ block: "nearest" });
}

/** @param {HTMLAnchorElement} link */
async function showHint(link) {
  const step = /** @type {HTMLElement} */ (link.closest(".step"));
  const address = new URL(link.href);
  if (lastCells.has(step) && !address.searchParams.has("cell")) address.searchParams.set("cell", String(lastCells.get(step)));
  const hint = await fetchPart(address, ".staged");
  if (!hint) return;
  one(step, "[data-hint]").replaceChildren(hint);
  lightReads(one(hint, ".working"));
  hint.querySelector("a")?.focus({ preventScroll: true });
}

/** @param {HTMLElement} button */
function showCondition(button) {
  for (const other of all(document, "[data-signs]")) other.setAttribute("aria-pressed", String(other === button));
  const signs = button.dataset.signs?.split(" ") ?? [];
  lightObservations(new Map(signs.map((sign) => [Number(sign.slice(1)), sign.startsWith("-") ? -1 : 1])));
  const figure = button.closest(".step")?.querySelector(".step-figure");
  if (figure) button.after(figure);
}

document.addEventListener("click", (event) => {
  const target = event.target instanceof Element && event.target.closest("a.cell, .guide a[data-stage], [data-signs]");
  if (target instanceof HTMLAnchorElement) {
    event.preventDefault();
    // Whatever went wrong, the link's own page says so.
    (target.matches(".cell") ? showWorking : showHint)(target).catch(() => location.assign(target.href));
  } else if (target instanceof HTMLElement) {
    showCondition(target);
  }
});

document.addEventListener("focusin", ({ target }) => {
  if (!isField(target)) return;
  const { row, col } = placeOf(target);
  lastCells.set(stepOf(target), row * shapeOf(stepOf(target)).cols + col);
});

for (const working of all(document, ".working")) working.addEventListener("pointerenter", () => lightReads(working));
const chosen = document.getElementById(location.hash.slice(1))?.querySelector(".working");
if (chosen instanceof HTMLElement) lightReads(chosen);
copyDrawing();
