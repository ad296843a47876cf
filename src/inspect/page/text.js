// Making elements. The user's text enters the page only through `make` and `append`, never as markup.
/* global model */
/* exported make, element, tokens, code */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {string} className @param {(Node | string)[]} children
 */
function make(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** @param {string} selector @param {ParentNode} within */
function element(selector, within = document) {
  return /** @type {HTMLElement} */ (within.querySelector(selector));
}

const STRING_OR_NUMBER = String.raw`"(?:[^"\\]|\\.)*"?|\d[\dA-Fa-fx]*(?:\.\d+)?`;
const WORD = String.raw`#?[\p{L}_](?<![λΛ])[\p{L}\p{M}\p{N}_'′#]*|[λΛ∀∃]`;
/** @param {string} comment */
const grammar = (comment) => new RegExp(`(${comment})|(${STRING_OR_NUMBER})|(${WORD})|[^]`, "gu");
const GRAMMARS = {
  lambda: grammar(String.raw`//.*|/\*`),
  machine: grammar(String.raw`;.*|0x[\da-f]+:`),
};
const KEYWORDS = new Set([...model.keywords, ..."λΛ∀∃"]);

/**
 * Splits text for colouring. It reads the source and every stage, so it knows only what they share.
 * @param {string} text @param {keyof GRAMMARS} language
 * @returns {Generator<{start: number, end: number, kind: string}>}
 */
function* tokens(text, language) {
  const pattern = new RegExp(GRAMMARS[language]);
  for (let match; (match = pattern.exec(text)); ) {
    const [, comment, literal, word] = match;
    if (comment === "/*") pattern.lastIndex = endOfComment(text, pattern.lastIndex);
    const kind = comment ? "comment" : literal ? "literal" : word ? kindOfWord(word) : "";
    yield { start: match.index, end: pattern.lastIndex, kind };
  }
}

/** @param {string} word */
function kindOfWord(word) {
  if (/^(?!All$|Some$|Λ)\p{Lu}/u.test(word)) return "type";
  return KEYWORDS.has(word) || word.startsWith("#") ? "keyword" : "";
}

/** Comments nest. @param {string} text @param {number} inside */
function endOfComment(text, inside) {
  const bracket = /\/\*|\*\//g;
  bracket.lastIndex = inside;
  for (let depth = 1, match; (match = bracket.exec(text)); ) {
    depth += match[0] === "/*" ? 1 : -1;
    if (depth === 0) return bracket.lastIndex;
  }
  return text.length;
}

/** A short piece of code, in colour. @param {string} text */
function code(text) {
  const whole = make("span", "");
  for (const { start, end, kind } of tokens(text, "lambda")) {
    whole.append(kind ? make("span", kind, text.slice(start, end)) : text.slice(start, end));
  }
  whole.normalize();
  return whole;
}
