// Keeps the controls under the steps up to date. The server runs them on the typed numbers, and stores nothing.

import { all, fields, one, say } from "./page.js";

const TYPING_PAUSE_MS = 700;

/**
 * @param {HTMLFormElement} form
 * @returns {() => void} what to call when a cell may have changed
 */
export function enableChecks(form) {
  const checks = all(form, "[data-check]");
  const steps = new Set(checks.flatMap((check) => check.dataset.reads?.split(" ") ?? []));
  const read = fields(form).filter((field) => steps.has(field.name.split(".")[0]));
  const typed = () => new URLSearchParams(read.filter((field) => field.value).map((field) => [field.name, field.value]));
  let checked = "";
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;

  async function run() {
    const body = typed();
    if (String(body) === checked) return;
    checked = String(body);
    const states = await ask(form, body);
    if (String(body) !== checked) return;
    if (!states) checked = "unknown";
    for (const check of checks) {
      // With no answer, an old one must not stand for new numbers.
      const state = states?.[Number(check.dataset.check)].state ?? "waiting";
      if (check.dataset.state !== state) one(check, "[role=status]").textContent = say(`check-${state}`);
      check.dataset.state = state;
    }
  }

  checked = String(typed());
  return () => {
    clearTimeout(timer);
    timer = setTimeout(run, TYPING_PAUSE_MS);
  };
}

/**
 * @param {HTMLFormElement} form
 * @param {URLSearchParams} body
 * @returns {Promise<{state: string}[] | undefined>}
 */
async function ask(form, body) {
  const token = document.querySelector("meta[name=csrf]")?.getAttribute("content") ?? "";
  const headers = { Accept: "application/json", "X-CSRF-Token": token };
  try {
    const response = await fetch(form.dataset.checks ?? "", { method: "POST", headers, body });
    return response.ok ? await response.json() : undefined;
  } catch {
    return undefined;
  }
}
