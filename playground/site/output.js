// Running the program, and the pane that shows what it prints.

/** @import {Ending, Piece, Work} from "./protocol.js" */
import { Pane } from "../../src/inspect/page/panes.js";
import { code, element, make } from "../../src/inspect/page/text.js";
import { Compiler, programOf } from "./compiler.js";
import { showReport } from "./messages.js";

const RUN_SECONDS = 60;

/** @type {Record<Ending, string>} */
const ENDINGS = {
  finished: "Finished.",
  refused: "Not run, because of the errors.",
  failed: "Stopped by an error.",
  flooded: "Stopped, because it printed more than the playground shows.",
};

export class OutputPane extends Pane {
  #compiler = new Compiler(RUN_SECONDS);
  #status = element(".about", this.caption);
  /** @type {Piece[]} What has come since the last frame. */
  #unshown = [];
  /** @type {Work | undefined} What the output came from. */
  #source;

  constructor() {
    super({ id: "output", title: "Output", about: "", shown: true });
    this.#status.role = "status";
    this.frame.append(element("#console"));
  }

  clear() {
    this.stop();
    this.#source = undefined;
    this.#unshown = [];
    this.#setStatus("", false);
    this.notify("Press Run, or Ctrl+Enter. The program runs here, in your browser.");
  }

  /** @param {Work} work */
  async run(work) {
    this.clear();
    this.#source = work;
    this.body.replaceChildren();
    this.#setStatus("Running…", true);
    const request = { program: programOf(work), input: work.input, arguments: work.arguments };
    const response = await this.#compiler.ask("run", request, (piece) => {
      if (this.#unshown.push(piece) === 1) requestAnimationFrame(() => this.#flush());
    });
    if (this.#source !== work) return;
    this.#compiler.discard();
    if ("failure" in response) {
      this.#unshown.push({ kind: "report", severity: "error", text: response.failure });
    }
    this.#flush();
    this.#setStatus("answer" in response ? ENDINGS[response.answer] : "Stopped.", false);
  }

  stop() {
    this.#compiler.discard();
  }

  /** @param {string} text @param {boolean} isRunning */
  #setStatus(text, isRunning) {
    this.#status.textContent = text;
    // A button that is truly disabled would lose the focus.
    element("#stop").ariaDisabled = String(!isRunning);
  }

  #flush() {
    const { body } = this;
    const isAtEnd = body.scrollHeight - body.scrollTop - body.clientHeight < 2;
    const added = new DocumentFragment();
    let printed = "";
    for (const piece of this.#unshown.splice(0)) {
      if (piece.kind === "printed") printed += piece.text;
      else {
        added.append(printed, piece.kind === "result" ? showResult(piece) : showReport(piece));
        printed = "";
      }
    }
    body.append(added, printed);
    body.normalize();
    if (isAtEnd) body.scrollTop = body.scrollHeight;
  }
}

/** @param {{text: string, line: number}} result */
function showResult({ text, line }) {
  const shown = make("div", "result", code(text));
  shown.dataset.line = `line ${line}`;
  return shown;
}
