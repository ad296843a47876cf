// Making elements. The user's text enters the page only through `make` and `append`, never as markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {string} className @param {(Node | string)[]} children
 */
export function make(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** @param {string} selector @param {ParentNode} within */
export function element(selector, within = document) {
  return /** @type {HTMLElement} */ (within.querySelector(selector));
}

const STRING_OR_NUMBER = String.raw`"(?:[^"\\]|\\.)*"?|'(?:[^'\\\n]|\\.[^'\n]{0,9})'|\d[\dA-Fa-fx]*(?:\.\d+)?`;
const WORD = String.raw`#?[\p{L}_](?<![λΛ])[\p{L}\p{M}\p{N}_'′#]*`;
const GRAMMARS = {
  lambda: grammar(String.raw`//.*|/\*`, String.raw`(?:\bAll\b|\bSome\b|[∀∃])(?:\^.)?|[λΛ]`),
  blocks: grammar(
    "//.*",
    String.raw`\b(?:apply|closure|constant|enter|entry|function|global|jump|report|return|static|tail|unchecked|unreachable)(?= |$)`,
  ),
  machine: grammar(
    String.raw`;.*|0x[\da-f]+:`,
    String.raw`(?<=:  |= |^ {4})[a-z][\w.]*(?! =|[\w.(:])`,
  ),
};
/** @typedef {keyof typeof GRAMMARS} Language */

/** @type {Set<string>} */
let keywords = new Set();

/** Those with a capital are coloured as types. @param {string[]} words */
export function setKeywords(words) {
  keywords = new Set(words.filter((word) => !/^[A-Z]/.test(word)));
}

/** Any other character is a token by itself. @param {string} comment @param {string} keyword */
function grammar(comment, keyword) {
  return new RegExp(`(${comment})|(${keyword})|(${STRING_OR_NUMBER})|(${WORD})|[^]`, "gmu");
}

/**
 * Splits text into tokens, which are coloured and clicked as a whole.
 * @param {string} text @param {Language} language
 * @param {number} from the start of a token
 * @returns {Generator<{start: number, end: number, kind: string}>}
 */
export function* tokens(text, language, from = 0) {
  const pattern = new RegExp(GRAMMARS[language]);
  pattern.lastIndex = from;
  for (let match; (match = pattern.exec(text));) {
    if (match[0] === "/*") pattern.lastIndex = endOfComment(text, pattern.lastIndex);
    yield { start: match.index, end: pattern.lastIndex, kind: kindOf(match) };
  }
}

/** @param {RegExpExecArray} match */
function kindOf([, comment, keyword, literal, word = ""]) {
  if (comment) return "comment";
  if (literal) return "literal";
  if (keyword || keywords.has(word) || word.startsWith("#")) return "keyword";
  return /^\p{Lu}/u.test(word) ? "type" : "";
}

/** Comments nest. @param {string} text @param {number} inside */
function endOfComment(text, inside) {
  const bracket = /\/\*|\*\//g;
  bracket.lastIndex = inside;
  for (let depth = 1, match; (match = bracket.exec(text));) {
    depth += match[0] === "/*" ? 1 : -1;
    if (depth === 0) return bracket.lastIndex;
  }
  return text.length;
}

/** A short piece of code, in colour. @param {string} text */
export function code(text) {
  const whole = make("span", "");
  for (const { start, end, kind } of tokens(text, "lambda")) {
    whole.append(kind ? make("span", kind, text.slice(start, end)) : text.slice(start, end));
  }
  whole.normalize();
  return whole;
}
