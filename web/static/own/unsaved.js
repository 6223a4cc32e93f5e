// Lists the drafts that the editor has kept, and forgets one once its lab is saved.

import { Drafts } from "./drafts.js";

const drafts = new Drafts("localStorage");
const saved = new URLSearchParams(location.search).get("saved");
if (saved) {
  drafts.remove(saved);
  history.replaceState(null, "", location.pathname);
}

const section = document.getElementById("unsaved");
if (section) list(section);

/** @param {HTMLElement} section */
function list(section) {
  const { owner, editor, untitled, question } = section.dataset;
  const newestFirst = [...drafts.all(owner, editor)].sort(([, a], [, b]) => b.at - a.at);
  const rows = newestFirst.map(([id, draft]) => {
    const fields = new URLSearchParams(draft.fields);
    const link = Object.assign(document.createElement("a"), {
      href: `${editor}?draft=${encodeURIComponent(id)}`,
      textContent: fields.get("title_uk") || fields.get("title_en") || untitled,
    });
    const remove = Object.assign(document.createElement("button"), { className: "link", textContent: section.dataset.delete });
    remove.addEventListener("click", () => {
      if (confirm(question)) drafts.remove(id);
      list(section);
    });
    const row = document.createElement("li");
    const when = new Date(draft.at).toLocaleString(document.documentElement.lang, { dateStyle: "short", timeStyle: "short" });
    row.append(link, ` · ${when} · `, remove);
    return row;
  });
  section.querySelector("ul")?.replaceChildren(...rows);
  section.hidden = rows.length === 0;
}
