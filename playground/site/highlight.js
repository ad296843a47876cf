// Colours in the editor, from the tokens that the panes use.

/** @import {EditorView, ViewUpdate} from "@codemirror/view" */
import { RangeSetBuilder } from "@codemirror/state";
import { Decoration, ViewPlugin } from "@codemirror/view";
import { tokens } from "../../src/inspect/page/text.js";

/** A longer line stays plain: Chromium takes minutes to delete one with thousands of elements. */
const MAX_LINE_LENGTH = 500;

class Highlighter {
  /** A line end between two tokens, above the view. An edit need not be read from the very top. */
  #resume = 0;

  /** @param {EditorView} view */
  constructor(view) {
    this.decorations = this.#decorate(view);
  }

  /** @param {ViewUpdate} update */
  update({ view, changes, docChanged, viewportChanged }) {
    if (view.viewport.from < this.#resume || changes.touchesRange(0, this.#resume)) {
      this.#resume = 0;
    }
    if (docChanged || viewportChanged) this.decorations = this.#decorate(view);
  }

  /** @param {EditorView} view */
  #decorate({ state, viewport, visibleRanges }) {
    /** @type {RangeSetBuilder<Decoration>} */
    const marks = new RangeSetBuilder();
    const text = state.sliceDoc(0, viewport.to);
    for (const { start, end, kind } of tokens(text, "lambda", this.#resume)) {
      if (end < viewport.from && text[start] === "\n") this.#resume = start;
      const isVisible = visibleRanges.some(({ from, to }) => from < end && start < to);
      if (kind && isVisible && state.doc.lineAt(start).length <= MAX_LINE_LENGTH) {
        marks.add(start, end, Decoration.mark({ class: kind }));
      }
    }
    return marks.finish();
  }
}

export const highlighting = ViewPlugin.fromClass(Highlighter, {
  decorations: (highlighter) => highlighter.decorations,
});
