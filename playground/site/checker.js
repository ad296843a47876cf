// Errors as you type, and the type at a position.

/** @import {Editor} from "./editor.js" */
/** @import {Problem, Program} from "./protocol.js" */
import { element } from "../../src/inspect/page/text.js";
import { CHECK_SECONDS, Compiler } from "./compiler.js";
import { showHover, showReport } from "./messages.js";

export class Checker {
  #compiler = new Compiler(CHECK_SECONDS);
  #editor;
  /** @type {Program | undefined} The editor's program, once it has been checked. */
  #checked;
  /** Counts edits, so that a late answer is dropped. */
  #version = 0;

  /** @param {Editor} editor */
  constructor(editor) {
    this.#editor = editor;
  }

  /** The program has changed. */
  outdate() {
    this.#version++;
    this.#checked = undefined;
  }

  /** @param {Program} program */
  async check(program) {
    this.#compiler.cancel();
    const version = this.#version;
    if (element("#verdict").className) announce("waiting", "Checking…");
    const response = await this.#compiler.ask("check", { program });
    if ("cancelled" in response || version !== this.#version) return;
    if ("answer" in response) {
      this.#checked = program;
      this.#show(response.answer);
    } else {
      this.#show([]);
      this.#list([showReport({ severity: "error", text: response.failure })]);
      announce("error", "Not checked");
    }
    this.describeCursor();
  }

  /** @param {number} at */
  async hover(at) {
    const program = this.#checked;
    if (!program) return null;
    const response = await this.#compiler.ask("hover", { program, at });
    return "answer" in response && program === this.#checked ? response.answer : null;
  }

  /** Does for a keyboard or a finger what hovering does for a mouse. */
  async describeCursor() {
    const hover = await this.hover(this.#editor.selection.start);
    element("#at-cursor").replaceChildren(hover ? showHover({ ...hover, comment: null }) : "");
  }

  /** @param {Problem[]} problems */
  #show(problems) {
    this.#editor.underline(problems);
    this.#list(problems.map((problem) => this.#entry(problem)));
    const severity = problems.some((each) => each.severity === "error") ? "error" : "warning";
    const count = problems.filter((each) => each.severity === severity).length;
    if (count === 0) announce("sound", "No errors");
    else announce(severity, `${count} ${severity}${count === 1 ? "" : "s"}`);
  }

  /** @param {Problem} problem */
  #entry(problem) {
    const entry = showReport(problem);
    element(".heading", entry).addEventListener("click", () => {
      this.#editor.select(problem);
      this.#editor.focus();
    });
    return entry;
  }

  /** @param {HTMLElement[]} entries */
  #list(entries) {
    const list = element("#problems");
    const height = list.offsetHeight;
    list.replaceChildren(...entries);
    list.hidden = entries.length === 0;
    // The list takes its room from the editor.
    if (list.offsetHeight > height) this.#editor.revealCursor();
  }
}

/** @param {string} className @param {string} text */
function announce(className, text) {
  Object.assign(element("#verdict"), { className, textContent: text });
}
