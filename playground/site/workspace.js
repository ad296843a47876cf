// Which program is open, and the menu of the others.
//
// Opening never writes. An example or a link is saved at its first edit, as a new program.

/** @import {Work} from "./protocol.js" */
/** @import {Saved} from "./storage.js" */
import { examples } from "fsub:repository";
import { element, make } from "../../src/inspect/page/text.js";
import { button, hideBanner, showBanner } from "./banner.js";
import { decode } from "./link.js";
import { attempt, remove, save, savedPrograms } from "./storage.js";

/** Under this key each tab remembers its choice from the menu. */
const CHOICE = "fsub.open";
const FIRST_EXAMPLE = "tour.fsub";
const [NEW, LINK, UNSAVED] = ["new", "link", "unsaved"];
const BLANK = { name: "program.fsub", text: "", input: "", arguments: [] };
const UNSAVEABLE =
  "This browser's storage is full or turned off, so your work is not being saved. Share makes a link that holds it.";

export class Workspace {
  #menu = /** @type {HTMLSelectElement} */ (element("#menu"));
  #display;
  /** The menu's value for what is open. */
  #choice = "";
  /** @type {Saved | undefined} */
  #saved;

  /** @param {(work: Work) => void} display */
  constructor(display) {
    this.#display = display;
    this.#menu.addEventListener("change", () => this.#choose(this.#menu.value));
    element("#delete").addEventListener("click", () => this.#delete());
    addEventListener("storage", () => this.#fillMenu());
    addEventListener("hashchange", () => this.#openLink());
    addEventListener("beforeunload", (event) => this.#choice === UNSAVED && event.preventDefault());
  }

  async start() {
    if (!(await this.#openLink())) this.#reopen();
  }

  /** @param {Work} work */
  keep(work) {
    const saved = save(work, this.#saved);
    const hasChanged = (this.#choice === UNSAVED) === Boolean(saved);
    if (!saved && hasChanged) showBanner("trouble", UNSAVEABLE);
    else if (hasChanged || this.#choice === LINK) hideBanner();
    this.#saved = saved ?? this.#saved;
    this.#settle(saved?.key ?? UNSAVED);
  }

  async #openLink() {
    const { hash } = location;
    if (!hash) return false;
    const link = await decode(hash);
    if (hash !== location.hash) return false;
    if ("refusal" in link) {
      this.#reopen();
      showBanner("trouble", `${link.refusal} Your own programs are unchanged.`);
    } else if (this.#mayLeave()) {
      this.#open(LINK, link.work);
      const own = savedPrograms().length > 0 ? " Your own programs are in the menu." : "";
      showBanner("news", `This program came in a link. It runs only if you press Run.${own}`);
    }
    return true;
  }

  /** Opens what this tab had, or else the latest work, unless something is open. */
  #reopen() {
    const choices = [attempt(() => sessionStorage.getItem(CHOICE)), savedPrograms()[0]?.key];
    if (!this.#choice) [...choices, FIRST_EXAMPLE, NEW].some((each) => each && this.#find(each));
  }

  /** @param {string} choice */
  #choose(choice) {
    if (!this.#mayLeave() || !this.#find(choice)) this.#fillMenu();
  }

  #mayLeave() {
    return this.#choice !== UNSAVED || confirm("Your changes could not be saved. Discard them?");
  }

  /** Opens an entry of the menu, if it is still there. @param {string} choice */
  #find(choice) {
    const saved = savedPrograms().find(({ key }) => key === choice);
    const example = examples.find(({ name }) => name === choice);
    const work = choice === NEW ? BLANK : (saved?.work ?? example);
    if (work) this.#open(choice, work, saved);
    return work !== undefined;
  }

  /** @param {string} choice @param {Work} work @param {Saved} [saved] */
  #open(choice, work, saved) {
    hideBanner();
    this.#saved = saved;
    this.#settle(choice);
    this.#display(work);
  }

  /** @param {string} choice */
  #settle(choice) {
    this.#choice = choice;
    if (choice !== LINK) {
      attempt(() => sessionStorage.setItem(CHOICE, choice));
      // A reload must not go back to the link, but the Back button may.
      if (location.hash) history.pushState(null, "", location.pathname + location.search);
    }
    element("#delete").hidden = choice !== this.#saved?.key;
    this.#fillMenu();
  }

  #delete() {
    const saved = this.#saved;
    if (!saved) return;
    remove(saved);
    this.#find(savedPrograms()[0]?.key ?? NEW);
    const undo = button("Undo", () => {
      if (!this.#mayLeave()) return;
      this.#open(NEW, saved.work);
      this.keep(saved.work);
    });
    showBanner("news", `${saved.work.name} was deleted.`, undo);
    undo.focus();
  }

  #fillMenu() {
    const options = examples.map(({ name }) => new Option(titleOf(name), name));
    const isPapers = (/** @type {HTMLOptionElement} */ { value }) => value.startsWith("paper/");
    const own = savedPrograms().map(
      ({ key, work, time }) => new Option(`${work.name} · ${TIMES.format(time)}`, key),
    );
    if (this.#choice === LINK) own.unshift(new Option("From a link", LINK));
    if (this.#choice === UNSAVED) own.unshift(new Option("Not saved", UNSAVED));
    this.#menu.replaceChildren(
      group("From the paper", options.filter(isPapers)),
      group(
        "More examples",
        options.filter((option) => !isPapers(option)),
      ),
      group("Your programs", [...own, new Option("New program", NEW)]),
    );
    this.#menu.value = this.#choice;
  }
}

const TIMES = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** @param {string} path */
function titleOf(path) {
  const words = path.replace(/^.*\/|\.\w+$/g, "").replaceAll("_", " ");
  return words[0].toUpperCase() + words.slice(1);
}

/** @param {string} label @param {HTMLOptionElement[]} options */
function group(label, options) {
  return Object.assign(make("optgroup", "", ...options), { label });
}
