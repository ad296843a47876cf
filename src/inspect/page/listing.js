// Text with highlights, fast at any length.
//
// Each character has a set of styles, as bits. The text is cut into chunks, and only those near the
// view are painted as elements. The rest stay plain text, which the browser can still search.

/** @import {Stretch} from "./model.js" */
/** @import {Language} from "./text.js" */
import { make, tokens } from "./text.js";

const STYLES = /** @type {const} */ ([
  "keyword",
  "type",
  "literal",
  "comment",
  "meet",
  "enclosing",
  "hovered",
  "selected",
  "pointed",
]);
const CHUNK_LINES = 40;

/** @typedef {(typeof STYLES)[number]} Style */

/** @param {string} style */
function bitOf(style) {
  return 1 << STYLES.findIndex((each) => each === style);
}

export class Listing {
  /**
   * @param {HTMLElement} view the element that scrolls
   * @param {string} text @param {Language} language
   * @param {(line: number) => number} [numberOf] the number shown beside a line, or 0
   */
  constructor(view, text, language, numberOf) {
    this.view = view;
    this.text = text;
    this.numberOf = numberOf;
    this.lineStarts = [0, ...Array.from(text.matchAll(/\n(?!$)/g), (match) => match.index + 1)];
    this.styles = new Uint16Array(text.length);
    /** Where each token starts, so that an element never spans two. */
    this.breaks = new Uint8Array(text.length);
    for (const { start, end, kind } of tokens(text, language)) {
      if (kind) this.styles.fill(bitOf(kind), start, end);
      this.breaks[start] = text[start] === " " && text[start - 1] === " " ? 0 : 1;
    }
    /** @type {Map<Style, Stretch[]>} */
    this.highlights = new Map();
    /** @type {Set<number>} */
    this.painted = new Set();
    this.chunks = Array.from(
      { length: Math.ceil(this.lineStarts.length / CHUNK_LINES) },
      (_, index) => {
        const chunk = make("div", "chunk");
        chunk.dataset.index = String(index);
        chunk.style.setProperty("--lines", String(this.#linesOf(index).length));
        return view.appendChild(chunk);
      },
    );
    const observer = new IntersectionObserver((entries) => this.#follow(entries), {
      root: view,
      rootMargin: "100% 0px",
    });
    this.chunks.forEach((chunk, index) => {
      this.#unpaint(index);
      observer.observe(chunk);
    });
  }

  /** Gives `style` to these stretches alone. @param {Style} style @param {Stretch[]} stretches */
  highlight(style, stretches) {
    const [bit, before] = [bitOf(style), this.highlights.get(style) ?? []];
    for (const { start, end } of before)
      for (let at = start; at < end; at++) this.styles[at] &= ~bit;
    for (const { start, end } of stretches)
      for (let at = start; at < end; at++) this.styles[at] |= bit;
    this.highlights.set(style, stretches);
    if (before.length + stretches.length === 0) return;
    for (const index of this.painted) {
      const { start, end } = this.#stretchOf(index);
      const overlaps = (/** @type {Stretch} */ each) => each.start < end && start < each.end;
      if (before.some(overlaps) || stretches.some(overlaps)) this.#restyle(index);
    }
  }

  /** Scrolls a stretch into view, or as much of its start as fits. @param {Stretch} stretch */
  reveal({ start, end }) {
    this.#paintAround(start);
    if (!this.boxAt(start) || !this.boxAt(end - 1)) this.scrollTo(start, 2);
  }

  /** Puts `position` so many lines from the top. @param {number} position @param {number} lines */
  scrollTo(position, lines) {
    this.#paintAround(position);
    const box = (this.#spanAt(position) ?? this.#rowAt(position)).getClientRects()[0];
    if (!box) return;
    const distance = box.top - this.view.getBoundingClientRect().top - lines * box.height;
    // The first line keeps the padding above it.
    this.view.scrollTop = position === 0 ? 0 : this.view.scrollTop + Math.floor(distance);
  }

  /** Where the token at `position` is on the screen, if it is in view. @param {number} position */
  boxAt(position) {
    const box = this.#spanAt(position)?.getClientRects()[0];
    const view = this.view.getBoundingClientRect();
    return box && view.top <= box.top && box.bottom <= view.bottom ? box : undefined;
  }

  /** The position of the token that an event is aimed at. @param {Event} event */
  positionOf({ target }) {
    const at = target instanceof HTMLElement ? target.dataset.at : undefined;
    return at === undefined ? undefined : Number(at);
  }

  /** @param {number} position */
  #lineAt(position) {
    return this.lineStarts.findLastIndex((start) => start <= position);
  }

  /** @param {IntersectionObserverEntry[]} entries */
  #follow(entries) {
    for (const { target, isIntersecting } of entries) {
      const index = Number(/** @type {HTMLElement} */ (target).dataset.index);
      if (isIntersecting) this.#paint(index);
      else if (this.painted.has(index)) this.#unpaint(index);
    }
  }

  /** @param {number} index */
  #linesOf(index) {
    return this.lineStarts.slice(index * CHUNK_LINES, (index + 1) * CHUNK_LINES);
  }

  /** @param {number} index */
  #stretchOf(index) {
    const end = this.lineStarts[(index + 1) * CHUNK_LINES] ?? this.text.length;
    return { start: this.lineStarts[index * CHUNK_LINES], end };
  }

  /** @param {number} index */
  #unpaint(index) {
    const { start, end } = this.#stretchOf(index);
    const chunk = this.chunks[index];
    // Keeping its height keeps what follows in place.
    if (this.painted.delete(index) && chunk.offsetHeight)
      chunk.style.height = `${chunk.offsetHeight}px`;
    chunk.textContent = this.text.slice(start, end);
    chunk.classList.remove("painted");
  }

  /** @param {number} index */
  #paint(index) {
    if (this.painted.has(index)) return;
    const lines = this.#linesOf(index).map((_, offset) => this.#line(index * CHUNK_LINES + offset));
    const chunk = this.chunks[index];
    chunk.replaceChildren(...lines);
    chunk.classList.add("painted");
    chunk.style.height = "";
    this.painted.add(index);
    this.#restyle(index);
  }

  /** Painting may change a chunk's height, so it comes before measuring. @param {number} position */
  #paintAround(position) {
    const index = Math.floor(this.#lineAt(position) / CHUNK_LINES);
    for (const near of [index - 1, index, index + 1]) if (this.chunks[near]) this.#paint(near);
  }

  /** @param {number} index */
  #line(index) {
    const start = this.lineStarts[index];
    const text = this.text.slice(start, this.lineStarts[index + 1]).replace(/\n$/, "");
    const line = make("div", "line");
    const indent = text.length - text.trimStart().length;
    line.style.setProperty("--indent", String(indent));
    // Indentation is no token, which keeps it out of highlights.
    line.append(text.slice(0, indent));
    const number = this.numberOf?.(index);
    if (number) line.dataset.number = String(number);
    for (let from = indent, to = from + 1; from < text.length; to++) {
      if (to < text.length && !this.breaks[start + to]) continue;
      line.appendChild(make("span", "", text.slice(from, to))).dataset.at = String(start + from);
      from = to;
    }
    return line;
  }

  /** @param {number} index */
  #restyle(index) {
    for (const span of this.chunks[index].querySelectorAll("span")) {
      const bits = this.styles[Number(span.dataset.at)];
      const names = STYLES.filter((_, bit) => bits & (1 << bit)).join(" ");
      if (span.className !== names) span.className = names;
    }
  }

  /** @param {number} position */
  #rowAt(position) {
    const line = this.#lineAt(position);
    return this.chunks[Math.floor(line / CHUNK_LINES)].children[line % CHUNK_LINES];
  }

  /** @param {number} position */
  #spanAt(position) {
    const all = Array.from(this.#rowAt(position)?.querySelectorAll("span") ?? []);
    return all.findLast((span) => Number(span.dataset.at) <= position) ?? all.at(0);
  }
}
