// The list of the program's files, and below it the outline of the current one.

/** @import {Entry, SourceFile, Stretch} from "./model.js" */
import { excerpt } from "./facts.js";
import { entriesOf, innermost, program } from "./model.js";
import { element, make } from "./text.js";

export class Sidebar {
  filter = /** @type {HTMLInputElement} */ (element("#filter"));
  #outline = /** @type {HTMLSelectElement} */ (element("#outline"));
  /** The user's own come before the library's. */
  #files = program.files.toSorted((one, other) => Number(one.library) - Number(other.library));
  #buttons = this.#files.map(fileButton);
  #file = program.files[0];
  /** @type {Entry[]} What the outline lists. */
  #entries = [];

  /** @param {(file: SourceFile) => void} openFile @param {(entry: Entry) => void} select */
  constructor(openFile, select) {
    element("#files").append(...this.#buttons);
    element("#files").hidden = this.#files.length === 1;
    this.#buttons.forEach((button, index) =>
      button.addEventListener("click", () => openFile(this.#files[index])),
    );
    this.filter.addEventListener("input", () => this.#fill());
    this.#outline.addEventListener("change", () =>
      select(this.#entries[this.#outline.selectedIndex]),
    );
    this.#fill();
  }

  /** @param {SourceFile} file @param {Stretch} [selection] */
  show(file, selection) {
    if (file !== this.#file) {
      this.#file = file;
      this.#fill();
    }
    const entry = selection && innermost(this.#entries, selection);
    this.#outline.selectedIndex = entry ? this.#entries.indexOf(entry) : -1;
  }

  /** The file so many places further down the list, which wraps round. @param {number} distance */
  neighbour(distance) {
    const { length } = this.#files;
    return this.#files[(this.#files.indexOf(this.#file) + distance + length) % length];
  }

  /** Empties the filter, and gives the entry that fitted it best. */
  endSearch() {
    const best =
      this.#entries.find(({ name }) => name === this.filter.value) ?? this.#entries.at(0);
    this.filter.value = "";
    this.#fill();
    return best;
  }

  /** A search goes through every file, starting with the current one. */
  #fill() {
    const wanted = this.filter.value.toLowerCase();
    const others = wanted ? this.#files.filter((file) => file !== this.#file) : [];
    this.#entries = [this.#file, ...others]
      .flatMap(entriesOf)
      .filter((entry) => labelOf(entry).toLowerCase().includes(wanted));
    this.#outline.replaceChildren();
    for (const entry of this.#entries) {
      this.#outline.append(make("option", entry.name ? "named" : "", labelOf(entry)));
    }
    this.#buttons.forEach((button, index) => {
      button.ariaPressed = String(this.#files[index] === this.#file);
    });
  }
}

/** @param {Entry} entry */
function labelOf(entry) {
  return entry.name ?? excerpt(entry);
}

/** It leaves out the main file's folder. @param {SourceFile} file */
function fileButton(file) {
  const folder = file.library ? "" : program.files[0].name.replace(/[^/\\]*$/, "");
  const label = file.name.slice(file.name.startsWith(folder) ? folder.length : 0);
  const isUnused = file !== program.files[0] && file.definitions.length === 0;
  const button = make("button", isUnused ? "unused" : "", label);
  button.title = isUnused ? `${file.name}: the program uses none of its definitions` : file.name;
  return button;
}
