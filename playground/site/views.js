// The tabs that follow the program as it is edited. Only the one in view is computed.

/** @import {Model} from "../../src/inspect/page/model.js" */
/** @import {Response} from "./compiler.js" */
/** @import {Editor} from "./editor.js" */
/** @import {Outcome, Program} from "./protocol.js" */
/** @import {Tabs} from "./tabs.js" */
import { showTooltip } from "../../src/inspect/page/facts.js";
import { innermost, load, program } from "../../src/inspect/page/model.js";
import { CodePane, DerivationPane, stagePane } from "../../src/inspect/page/panes.js";
import { element, make } from "../../src/inspect/page/text.js";
import { ComparisonPane } from "./comparison.js";
import { CHECK_SECONDS, Compiler } from "./compiler.js";
import { showReport } from "./messages.js";

export const VIEWS = {
  fwedge: "F∧",
  erased: "Erased",
  derivation: "Derivation",
  systems: "Systems",
};

export class Views {
  #compiler = new Compiler(CHECK_SECONDS);
  #tabs;
  #editor;
  /** @type {Program | undefined} Absent while the visitor is typing. */
  #program;
  /** @type {CodePane | DerivationPane | undefined} The pane in view, if it fits the editor's text. */
  #linked;

  /** @param {Tabs} tabs @param {Editor} editor */
  constructor(tabs, editor) {
    this.#tabs = tabs;
    this.#editor = editor;
  }

  /** The program has changed. */
  outdate() {
    this.#program = this.#linked = undefined;
    this.#compiler.cancel();
  }

  /** It is another program altogether. */
  clear() {
    for (const id in VIEWS) this.#tabs.panel(id).replaceChildren();
  }

  /** Fills the tab that is in view. */
  async show(program = this.#program) {
    this.outdate();
    this.#program = program;
    const id = this.#tabs.current;
    if (!program || !(id in VIEWS)) return;
    const panel = this.#tabs.panel(id);
    panel.ariaBusy = "true";
    if (id === "systems") {
      const comparison = viewOf(await this.#compiler.ask("compare", { program }), panel);
      if (comparison) replace(panel, new ComparisonPane(comparison));
    } else {
      const model = viewOf(await this.#compiler.ask("inspect", { program }), panel);
      if (model) this.#inspect(model, id);
    }
  }

  /** Shows what the editor's selection became. */
  follow() {
    const [pane, selection] = [this.#linked, this.#editor.selection];
    if (pane instanceof CodePane) {
      pane.show(innermost(program.phrases, selection));
      pane.step(0);
    } else if (pane) {
      const explained = program.commands.filter((it) => it.derivations[0] ?? it.counterexample);
      pane.show(
        explained.find((command) => command.end + 1 >= selection.start) ?? explained.at(-1),
      );
    }
  }

  /** @param {Model} model @param {string} id */
  #inspect(model, id) {
    load(model);
    const stage = model.stages.find((each) => each.id === id);
    const pane = stage ? this.#link(stagePane(stage)) : new DerivationPane();
    if (!stage)
      element(".about", pane.caption).textContent = "of the command at the editor's cursor";
    this.#linked = pane;
    const panel = this.#tabs.panel(id);
    const isFirst = !panel.querySelector(".body");
    replace(panel, pane, () => pane.show(undefined));
    if (isFirst && pane instanceof CodePane) pane.open(model.files[0]);
    this.follow();
  }

  /** Lets the mouse lead from `pane` back to the source. @param {CodePane} pane */
  #link(pane) {
    const hitOf = (/** @type {Event} */ event) =>
      pane === this.#linked ? pane.hit(event) : undefined;
    pane.body.addEventListener("mouseover", (event) => showTooltip(hitOf(event), event));
    pane.body.addEventListener("mouseleave", () => showTooltip(undefined));
    pane.body.addEventListener("click", (event) => {
      const hit = hitOf(event);
      if (!hit || getSelection()?.isCollapsed === false) return;
      // Unlinked for a moment, the pane does not scroll away from the click.
      this.#linked = undefined;
      this.#editor.select(hit.origin);
      this.#linked = pane;
      pane.show(hit.origin);
    });
    return pane;
  }
}

/**
 * Where there is no view, `panel` says why, above a faded copy of what it last showed.
 * @template View
 * @param {Response<Outcome<View>>} response @param {HTMLElement} panel
 */
function viewOf(response, panel) {
  if ("cancelled" in response) return undefined;
  panel.ariaBusy = "false";
  panel.querySelector(".obstacle")?.remove();
  const outcome = "answer" in response ? response.answer : { refusal: { text: response.failure } };
  if ("view" in outcome) return outcome.view;
  const [heading] = outcome.refusal.text.split("\n");
  panel.prepend(make("div", "obstacle", showReport({ severity: "error", text: heading })));
  return undefined;
}

/**
 * Puts `pane` in the place of the last one, scrolled as far.
 * @param {HTMLElement} panel @param {{frame: HTMLElement, body: HTMLElement}} pane
 * @param {() => void} [fill]
 */
function replace(panel, { frame, body }, fill) {
  showTooltip(undefined);
  const scrolled = panel.querySelector(".body")?.scrollTop ?? 0;
  frame.hidden = false;
  panel.replaceChildren(frame);
  fill?.();
  body.scrollTop = scrolled;
}
