// Has the server check the form as it is typed, changes its lists with no reload, and keeps a draft.
// The server alone lays the form out: each reply is the whole page, and parts of it are put in place.

import { Drafts } from "./drafts.js";

const PAUSE_MS = 300;
const RETRY_MS = 5000;

const form = /** @type {HTMLFormElement} */ (document.getElementById("editor"));
const status = /** @type {HTMLElement} */ (document.getElementById("form-status"));
const path = form.getAttribute("action") ?? "";
const owner = status.dataset.owner ?? "";
const draftId = new URLSearchParams(typed()).get("draft") ?? "";
// A brief form only leads to the editor, so its draft need not outlive the tab.
const drafts = new Drafts("brief" in form.dataset ? "sessionStorage" : "localStorage");

let isKept = true;
let isEditing = false;
let timer = 0;
/** Requests go one at a time, so that replies come in order. */
let queue = Promise.resolve();

/** @returns {string} The form as it would be sent. */
function typed() {
  const fields = new URLSearchParams();
  new FormData(form).forEach((value, name) => name === "csrf" || fields.append(name, String(value)));
  return fields.toString();
}

/**
 * @param {string | undefined} message
 * @param {boolean} [isSignedOut]
 */
function say(message, isSignedOut = false) {
  const [text, signIn] = /** @type {HTMLCollectionOf<HTMLElement>} */ (status.children);
  text.textContent = message ?? (isKept ? "" : (status.dataset.unkept ?? ""));
  signIn.hidden = !isSignedOut;
  status.hidden = !text.textContent;
}

/** Keeps the draft, and gives the page an address that leads back to it. */
function keep() {
  isKept = drafts.put(draftId, { owner, path, fields: typed(), at: Date.now() });
  const address = `${path}?draft=${encodeURIComponent(draftId)}`;
  if (!isKept) say(undefined);
  else if (location.pathname + location.search !== address) history.replaceState(null, "", address);
}

/**
 * @param {string} fields
 * @param {string} action
 * @returns {Promise<HTMLElement | null>} The form as the server lays it out, or null once the teacher is told why not.
 */
async function send(fields, action) {
  try {
    const reply = await fetch(path, {
      method: "POST",
      body: new URLSearchParams(`${fields}&${new URLSearchParams({ action })}`),
      headers: {
        Accept: "text/html, application/json",
        "X-CSRF-Token": document.querySelector("meta[name=csrf]")?.getAttribute("content") ?? "",
      },
    });
    if (reply.headers.get("Content-Type")?.includes("json")) {
      say((await reply.json()).error.message, reply.status === 401);
      return null;
    }
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    const fresh = page.getElementById("editor");
    say(fresh ? (page.getElementById("error")?.textContent ?? undefined) : status.dataset.offline);
    return fresh;
  } catch {
    say(status.dataset.offline);
    return null;
  }
}

/** @param {number} delay */
function checkAfter(delay) {
  clearTimeout(timer);
  timer = setTimeout(() => {
    const scheduled = timer;
    queue = queue.then(() => (scheduled === timer ? check() : undefined));
  }, delay);
}

/** Renews the values and the faults, and leaves the fields alone. */
async function check() {
  const fresh = await send(typed(), "check");
  if (!fresh) return checkAfter(RETRY_MS);
  for (const part of fresh.querySelectorAll("[data-live]")) {
    const shown = document.getElementById(part.id);
    if (!shown || shown.innerHTML === part.innerHTML) continue;
    shown.replaceChildren(...part.childNodes);
    if (shown.querySelector(".fault")) shown.closest("details")?.setAttribute("open", "");
  }
  for (const field of fresh.querySelectorAll("[aria-describedby]")) {
    document.getElementById(field.id)?.setAttribute("aria-invalid", field.getAttribute("aria-invalid") ?? "false");
  }
}

/** @param {string} action As a button of a list has it. */
async function edit(action) {
  let sent, fresh;
  do {
    sent = typed();
    fresh = await send(sent, action);
  } while (fresh && sent !== typed()); // what was typed meanwhile must not be lost
  if (!fresh) return;
  form.replaceChildren(...fresh.childNodes);
  changed();
  const [verb, name] = action.split(" ");
  const next = form.querySelector("[data-next]");
  const target = next
    ? (next.querySelector(verb === "add" ? ".field :is(input, textarea)" : `[value="${verb} ${next.id}"]`) ?? next.querySelector("button"))
    : (document.getElementById(name)?.querySelector("button") ?? form.querySelector(`[value="add ${name.replace(/\.\d+$/, "")}"]`));
  if (target instanceof HTMLElement) target.focus();
}

function changed() {
  keep();
  document.getElementById("trial")?.classList.add("stale");
}

/** @param {HTMLButtonElement} button */
function mayPress(button) {
  if (!button.value.startsWith("remove ")) return true;
  const fields = /** @type {HTMLInputElement[]} */ ([...(button.closest(".item")?.querySelectorAll(".field :is(input, textarea)") ?? [])]);
  return fields.every((field) => !field.value.trim()) || confirm(status.dataset.remove);
}

form.addEventListener("input", () => {
  changed();
  checkAfter(PAUSE_MS);
});

// Buttons are caught as they are clicked, since older Safari does not say which one sent a form.
document.addEventListener("click", (event) => {
  const button = event.target instanceof Element && event.target.closest("[data-edit]");
  if (!(button instanceof HTMLButtonElement)) return;
  event.preventDefault();
  if (button.value === "check") return checkAfter(0);
  if (isEditing || !mayPress(button)) return; // a second click would name an item that is about to move
  isEditing = true;
  queue = queue.then(() => edit(button.value)).finally(() => (isEditing = false));
});

form.addEventListener(
  "toggle",
  ({ target }) => {
    if (!(target instanceof HTMLDetailsElement)) return;
    const state = target.querySelector(":scope > [data-open]");
    if (state instanceof HTMLInputElement) state.value = target.open ? "on" : "";
  },
  true,
);

// The address that leads back must be in place before the form leaves the page.
form.addEventListener("submit", keep);

/** @param {string} fields */
async function restore(fields) {
  form.hidden = true; // typing now would overwrite the draft
  const fresh = await send(fields, "check");
  if (!fresh) return say(status.dataset.unrestored);
  form.replaceChildren(...fresh.childNodes);
  form.hidden = false;
}

// A page that answers the form has all that the draft has, unless the browser sent that form again on a reload.
const draft = drafts.all(owner, path).get(draftId);
const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
if (draft && (!("posted" in status.dataset) || (arrival && arrival.type !== "navigate"))) queue = restore(draft.fields);
else if ("posted" in status.dataset) keep();

const firstFault = document.getElementById("error") && form.querySelector(".fault");
if (firstFault) firstFault.scrollIntoView({ block: "center" });
