// The panes, each of which shows the selection in its own way.

/** @import {Caption, Command, Mark, SourceFile, Stage, Step, Stretch} from "./model.js" */
/** @import {Language} from "./text.js" */
import { Listing } from "./listing.js";
import { contains, innermost, isSame, program } from "./model.js";
import { code, make } from "./text.js";

/** @typedef {{origin: Stretch, mark: Mark, isMeet: boolean}} Hit what lies under the mouse */

/** How many levels of a derivation are unfolded at first. */
const OPEN_LEVELS = 4;

/** @type {Record<string, Language>} */
const LANGUAGES = { optimized: "blocks", closures: "blocks", clif: "machine", asm: "machine" };

/** A frame with a caption, and a switch that shows or hides it. */
export class Pane {
  /** @param {Caption} caption */
  constructor({ id, title, about, shown }) {
    this.caption = make("div", "caption", make("h2", "", title), make("span", "about", about));
    this.body = make("div", "body");
    this.body.tabIndex = 0;
    this.body.ariaLabel = title;
    this.frame = make("section", "pane", this.caption, this.body);
    this.frame.id = this.id = id;
    this.frame.hidden = !shown;
    this.switch = make("button", "", title);
    this.switch.title = about;
  }

  /** @param {string} text */
  notify(text) {
    this.body.replaceChildren(make("p", "notice", text));
  }
}

export class CodePane extends Pane {
  /** @type {Listing | undefined} It is made when the pane first shows. */
  listing;
  /** @type {Stretch[]} */
  #places = [];
  #current = 0;
  #isEnclosing = false;

  /**
   * @param {Caption} caption
   * @param {Mark[]} marks in order, each before those inside it
   * @param {Mark[]} meets the same, with their bounds as origins
   * @param {(body: HTMLElement) => Listing | undefined} fill
   */
  constructor(caption, marks, meets, fill) {
    super(caption);
    this.marks = marks;
    this.meets = meets;
    this.fill = fill;
    this.counter = this.caption.appendChild(make("button", "places"));
    this.counter.title = "Scroll to the next highlight";
    this.counter.hidden = true;
    this.counter.addEventListener("click", () => this.step(1));
  }

  /** Highlights what `selection` became, or else what encloses it. @param {Stretch} [selection] */
  show(selection) {
    if (!this.listing) {
      this.listing = this.fill(this.body);
      this.listing?.highlight("meet", outermost(this.meets));
    }
    const own = selection ? this.#placesOf(selection) : [];
    const around = selection && own.length === 0 ? this.#placesAround(selection) : [];
    this.listing?.highlight("selected", own);
    this.listing?.highlight("enclosing", around);
    this.#places = own.length > 0 ? own : around;
    this.counter.hidden = !selection || !this.listing;
    this.#isEnclosing = own.length === 0;
    this.#current = 0;
    this.#count();
  }

  /** Clears the highlights, and scrolls to the code of `file`. @param {SourceFile} file */
  open(file) {
    this.show(undefined);
    const start = this.startOf(file);
    if (start !== undefined) return this.listing?.scrollTo(start, 0);
    this.counter.textContent = "nothing from this file";
    this.counter.hidden = !this.listing;
  }

  /**
   * The first whole definition or function from `file`, or else the first code that was inlined.
   * @param {SourceFile} file @returns {number | undefined}
   */
  startOf(file) {
    let inlined;
    let end = 0;
    for (const mark of this.marks) {
      const isOwn = contains(file, mark.origin);
      if (isOwn && mark.start >= end) return mark.start;
      if (isOwn) inlined ??= mark.start;
      end = Math.max(end, mark.end);
    }
    return inlined;
  }

  /** Scrolls to the highlight so many places on. @param {number} distance */
  step(distance) {
    const { length } = this.#places;
    if (length === 0) return;
    this.#current = (this.#current + distance + length) % length;
    this.listing?.reveal(this.#places[this.#current]);
    this.#count();
  }

  /** @param {Event} event @returns {Hit | undefined} */
  hit(event) {
    const start = this.listing?.positionOf(event);
    if (start === undefined) return undefined;
    const meet = innermost(this.meets, { start, end: start + 1 });
    const mark = meet ?? innermost(this.marks, { start, end: start + 1 });
    return mark && { origin: mark.origin, mark, isMeet: mark === meet };
  }

  /** @param {Stretch} selection */
  #placesOf(selection) {
    const meets = this.meets.filter((meet) => contains(meet.origin, selection));
    const marks = this.marks.filter((mark) => contains(selection, mark.origin));
    return outermost(meets.length > 0 ? meets : marks, this.listing?.text);
  }

  /** @param {Stretch} selection */
  #placesAround(selection) {
    const nearest = innermost(
      this.marks.map((mark) => mark.origin),
      selection,
    );
    return outermost(
      this.marks.filter((mark) => isSame(mark.origin, nearest)),
      this.listing?.text,
    );
  }

  #count() {
    const { length } = this.#places;
    const count = length === 1 ? "1 place" : `${this.#current + 1} of ${length} places`;
    const text = this.#isEnclosing ? `only its context: ${count}` : count;
    this.counter.textContent = length > 0 ? text : "nothing here";
  }
}

/**
 * The text that ordered marks cover. Neighbours with only white space between them become one.
 * @param {Stretch[]} marks @param {string} [text]
 */
function outermost(marks, text) {
  /** @type {Stretch[]} */
  const covered = [];
  for (const { start, end } of marks) {
    const last = covered.at(-1);
    if (last && (start <= last.end || text?.slice(last.end, start).trim() === "")) {
      last.end = Math.max(last.end, end);
    } else {
      covered.push({ start, end });
    }
  }
  return covered;
}

class SourcePane extends CodePane {
  /** An imported file starts at the line that announces it. @param {SourceFile} file */
  startOf(file) {
    return file === program.files[0] ? 0 : program.source.lastIndexOf("\n", file.start - 2) + 1;
  }
}

/** @returns {CodePane} */
export function sourcePane() {
  const caption = { id: "source", title: "Source", about: "as written", shown: true };
  const marks = program.phrases.map(({ start, end }) => ({ start, end, origin: { start, end } }));
  /** The two lines before an imported file announce it. @param {number} line */
  const numberOf = (line) => {
    const file = program.files.findLastIndex((each) => each.line - 2 <= line);
    return Math.max(line - program.files[file].line + 1, 0);
  };
  const fill = (/** @type {HTMLElement} */ body) =>
    new Listing(body, program.source, "lambda", numberOf);
  const pane = new SourcePane(caption, marks, [], fill);
  pane.body.classList.add("numbered");
  return pane;
}

/** @param {Stage} stage */
export function stagePane(stage) {
  const fill = (/** @type {HTMLElement} */ body) =>
    stage.notice ? undefined : new Listing(body, stage.text, LANGUAGES[stage.id] ?? "lambda");
  const pane = new CodePane(stage, unpack(stage.marks), unpack(stage.meets), fill);
  if (stage.notice) pane.notify(stage.notice);
  return pane;
}

/** @param {number[]} numbers @returns {Mark[]} */
function unpack(numbers) {
  return Array.from({ length: numbers.length / 4 }, (_, index) => {
    const [start, end, from, to] = numbers.slice(4 * index, 4 * index + 4);
    return { start, end, origin: { start: from, end: to } };
  });
}

export class DerivationPane extends Pane {
  /** @type {Command | undefined} */
  #command;

  constructor() {
    super({
      id: "derivation",
      title: "Derivation",
      about: "why it has its type or answer",
      shown: false,
    });
  }

  /** Shows the derivations of the command around `selection`. @param {Stretch} [selection] */
  show(selection) {
    const command = selection && innermost(program.commands, selection);
    // The reader's folding lasts while the selection stays in one command.
    if (command && command === this.#command) return;
    this.#command = command;
    if (command?.counterexample) {
      const text = `// This program tells the two sides apart.\n${command.counterexample}`;
      this.body.replaceChildren(make("div", "counterexample", code(text)));
    } else if (command?.derivations.length) {
      this.body.replaceChildren(...command.derivations.flatMap(figure));
    } else {
      this.notify("Select a definition, an expression or a judgment of the main file.");
    }
  }
}

/** A derivation, and what the names of its contexts stand for. @param {Step} root */
function figure(root) {
  const named = (/** @type {string} */ text) => make("div", "judgment context", code(text));
  return [tree(root, OPEN_LEVELS), ...(root.contexts ?? []).map(named)];
}

/**
 * A step with its premises, which are made when it first unfolds.
 * @param {Step} step @param {number} openLevels @returns {HTMLElement}
 */
function tree(step, openLevels) {
  const { rule, conclusion, verdict, reason, elided, premises, instance, skipped } = step;
  const failed = verdict !== "yes";
  const className = failed ? "step failed" : "step";
  const label = [{ yes: "", no: "✗", unknown: "?" }[verdict], rule ?? ""].join(" ").trim();
  const judgment = [make("span", "rule", label || "…"), ...sequent(conclusion)];
  const notes = [reason, instance, skipped && `after ${skipped} steps`];
  const remark = [...notes, elided && "premises left out"].filter(Boolean).join("; ");
  if (remark) judgment.push(make("span", "remark", remark));
  if (premises.length === 0) return make("div", className, make("div", "judgment", ...judgment));
  const folder = make("details", className, make("summary", "judgment", ...judgment));
  const unfold = () => {
    if (!folder.open || folder.children.length > 1) return;
    for (const premise of premises) folder.append(tree(premise, openLevels - 1));
  };
  folder.open = openLevels > 0 || failed;
  folder.addEventListener("toggle", unfold);
  unfold();
  return folder;
}

/** The context is faint, since it repeats from step to step. @param {string} text */
function sequent(text) {
  const context = /^.*?(?:\|-|⊢) /.exec(text)?.[0] ?? "";
  return [make("span", "comment", context), code(text.slice(context.length))];
}
