// A row of tabs, which the arrow keys move along.

import { make } from "../../src/inspect/page/text.js";

export class Tabs {
  current = "";
  /** @type {Map<string, {tab: HTMLElement, panel: HTMLElement}>} */
  #entries = new Map();
  #changed;

  /**
   * @param {HTMLElement} row the panels are put after it
   * @param {Record<string, string>} titles by their ids @param {() => void} changed
   */
  constructor(row, titles, changed) {
    this.#changed = changed;
    for (const [id, title] of Object.entries(titles)) {
      const tab = Object.assign(make("button", "", title), { id: `tab-${id}`, role: "tab" });
      const panel = Object.assign(make("div", ""), { id: `panel-${id}`, role: "tabpanel" });
      tab.setAttribute("aria-controls", panel.id);
      panel.setAttribute("aria-labelledby", tab.id);
      tab.addEventListener("click", () => this.choose(id));
      row.append(tab);
      row.parentElement?.append(panel);
      this.#entries.set(id, { tab, panel });
    }
    row.addEventListener("keydown", (event) => this.#press(event));
  }

  /** @param {string} id */
  panel(id) {
    return /** @type {HTMLElement} */ (this.#entries.get(id)?.panel);
  }

  /** @param {string} chosen */
  choose(chosen) {
    if (chosen === this.current) return;
    this.current = chosen;
    for (const [id, { tab, panel }] of this.#entries) {
      tab.ariaSelected = String(id === chosen);
      tab.tabIndex = id === chosen ? 0 : -1;
      panel.hidden = id !== chosen;
    }
    this.#changed();
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const ids = [...this.#entries.keys()];
    const at = ids.indexOf(this.current);
    const index = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (index === undefined || event.altKey) return;
    event.preventDefault();
    this.choose(ids[(index + ids.length) % ids.length]);
    this.#entries.get(this.current)?.tab.focus();
  }
}
