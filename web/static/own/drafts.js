// The browser's copies of labs that are not saved yet, so that a reload or a closed tab loses nothing.

/**
 * @typedef {object} Draft
 * @property {string} owner The teacher's id, as a computer may be shared.
 * @property {string} path Where the form is sent.
 * @property {string} fields The form, as it is sent.
 * @property {number} at When it last changed.
 */

const PREFIX = "korelat:lab-draft:";

export class Drafts {
  /** @param {"localStorage" | "sessionStorage"} place Named, as merely reaching for a forbidden storage throws. */
  constructor(place) {
    this.place = place;
  }

  /**
   * @param {string} id
   * @param {Draft} draft
   * @returns {boolean} Whether it was kept: storage may be full or forbidden.
   */
  put(id, draft) {
    return attempt(() => (window[this.place].setItem(PREFIX + id, JSON.stringify(draft)), true)) ?? false;
  }

  /** @param {string} id */
  remove(id) {
    attempt(() => window[this.place].removeItem(PREFIX + id));
  }

  /**
   * @param {string | undefined} owner
   * @param {string | undefined} path
   * @returns {Map<string, Draft>} One teacher's drafts for one form, by id.
   */
  all(owner, path) {
    const drafts = new Map();
    for (const key of attempt(() => Object.keys(window[this.place]).filter((key) => key.startsWith(PREFIX))) ?? []) {
      const draft = attempt(() => JSON.parse(window[this.place].getItem(key) ?? ""));
      if (draft && draft.owner === owner && draft.path === path) drafts.set(key.slice(PREFIX.length), draft);
    }
    return drafts;
  }
}

/**
 * @template T
 * @param {() => T} action
 */
function attempt(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}
