// CodeMirror, set up for the language.

/** @import {Stretch} from "../../src/inspect/page/model.js" */
/** @import {Hover, Problem} from "./protocol.js" */
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { nextDiagnostic, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState } from "@codemirror/state";
import {
  drawSelection,
  EditorView,
  highlightActiveLineGutter,
  highlightSpecialChars,
  hoverTooltip,
  keymap,
  lineNumbers,
  placeholder,
  tooltips,
} from "@codemirror/view";
import { highlighting } from "./highlight.js";
import { showHover, showReport } from "./messages.js";

/**
 * @typedef {object} Listener
 * @property {() => void} edited
 * @property {() => void} moved the selection has changed, but not the text
 * @property {(at: number) => Promise<Hover | null>} hover
 */

const COMMENTS = { commentTokens: { line: "//", block: { open: "/*", close: "*/" } } };

/** Tab is left to move the focus, and the page has its own use for Mod-Enter. */
const KEYS = [
  ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
  ...historyKeymap,
  ...searchKeymap,
  { key: "F8", run: nextDiagnostic },
];

export class Editor {
  #view;
  #extensions;

  /** @param {HTMLElement} parent @param {Listener} listener */
  constructor(parent, listener) {
    this.#extensions = [
      lineNumbers(),
      highlightActiveLineGutter(),
      highlightSpecialChars(),
      drawSelection(),
      history(),
      bracketMatching(),
      highlighting,
      keymap.of(KEYS),
      placeholder("Write a program, or choose an example from the menu."),
      tooltips({ parent: document.body }),
      hoverTooltip(
        async (_, at, side) => {
          const hover = await listener.hover(side < 0 ? Math.max(at - 1, 0) : at);
          return hover && { pos: at, create: () => ({ dom: showHover(hover) }) };
        },
        { hideOnChange: true },
      ),
      EditorState.languageData.of(() => [COMMENTS]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Program text" }),
      EditorView.updateListener.of(({ docChanged, selectionSet }) => {
        if (docChanged) listener.edited();
        else if (selectionSet) listener.moved();
      }),
    ];
    this.#view = new EditorView({ parent });
  }

  get text() {
    return this.#view.state.doc.toString();
  }

  /** @returns {Stretch} */
  get selection() {
    const { from, to } = this.#view.state.selection.main;
    return { start: from, end: to };
  }

  /** Starts on another text, with a history of its own. @param {string} doc */
  open(doc) {
    this.#view.setState(EditorState.create({ doc, extensions: this.#extensions }));
    this.#view.dispatch({ effects: EditorView.scrollIntoView(0) });
  }

  /** Ignores a stretch that lies beyond the text, in an import. @param {Stretch} stretch */
  select({ start, end }) {
    if (end > this.#view.state.doc.length) return;
    this.#view.dispatch({ selection: { anchor: end, head: start }, scrollIntoView: true });
  }

  revealCursor() {
    if (this.#view.hasFocus) this.#view.dispatch({ scrollIntoView: true });
  }

  focus() {
    this.#view.focus();
  }

  /** @param {Problem[]} problems */
  underline(problems) {
    const diagnostics = problems.map((problem) => ({
      from: problem.start,
      to: problem.end,
      severity: problem.severity,
      message: problem.text,
      renderMessage: () => showReport(problem),
    }));
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics));
  }
}
