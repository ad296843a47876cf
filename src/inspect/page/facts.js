// What the page says of a piece of source: in the footer, in the tooltip, and by the arrow.
/* global model, isSame, make, element, code */
/* exported describe, excerpt, showTooltip, drawArrow */

const EXCERPT_LENGTH = 120;
const TOOLTIP_GAP = 18;

/** @typedef {[label: string, text: string]} Fact */

/** Fills the footer. @param {Stretch} [selection] */
function describe(selection) {
  element("#hint").hidden = selection !== undefined;
  if (!selection) return list(element("#details"), []);
  const answer = model.commands.find((command) => isSame(command, selection))?.answer;
  /** @type {Fact[]} */
  const answers = answer ? [["answer", answer]] : [];
  list(element("#details"), [[placeOf(selection), excerpt(selection)], ...answers, ...typesOf(selection)]);
}

/** @param {Hit | undefined} hit @param {MouseEvent} [mouse] */
function showTooltip(hit, mouse) {
  const tooltip = element("#tooltip");
  /** @type {Fact[]} */
  const facts = !hit ? [] : hit.isMeet
    ? [[`from the bound in ${placeOf(hit.origin)}`, excerpt(hit.origin)]]
    : typesOf(hit.origin);
  tooltip.hidden = facts.length === 0;
  if (tooltip.hidden || !mouse) return;
  list(tooltip, facts);
  const { width, height } = tooltip.getBoundingClientRect();
  const below = mouse.clientY + TOOLTIP_GAP;
  tooltip.style.left = `${Math.max(0, Math.min(mouse.clientX, innerWidth - width - TOOLTIP_GAP))}px`;
  tooltip.style.top = `${below + height < innerHeight ? below : mouse.clientY - TOOLTIP_GAP - height}px`;
}

/** Draws an arc between two tokens, if both are in view. @param {DOMRect} [from] @param {DOMRect} [to] */
function drawArrow(from, to) {
  if (!from || !to) return element("#arrow").removeAttribute("d");
  const [x1, x2] = [from, to].map((box) => box.left + box.width / 2);
  const top = Math.min(from.top, to.top) - 20 - Math.abs(x1 - x2) / 25;
  const path = `M ${x1} ${from.top} C ${x1} ${top}, ${x2 + (x1 - x2) / 8} ${top}, ${x2} ${to.top}`;
  element("#arrow").setAttribute("d", path);
}

/** @param {Stretch} stretch @returns {Fact[]} */
function typesOf(stretch) {
  const index = model.phrases.find((phrase) => isSame(phrase, stretch))?.types;
  if (index === undefined) return [];
  const [type, encoding] = model.types[index];
  return type === encoding ? [["type", type]] : [["type", type], ["in F∧", encoding]];
}

/** @param {Stretch} stretch */
function placeOf({ start }) {
  const line = model.source.slice(0, start).split("\n").length - 1;
  const file = model.files.findLast((each) => each.line <= line) ?? model.files[0];
  return `${file === model.files[0] ? "" : `${file.name}, `}line ${line - file.line + 1}`;
}

/** The start of some source, on one line. @param {Stretch} stretch */
function excerpt({ start, end }) {
  const text = model.source.slice(start, Math.min(end, start + EXCERPT_LENGTH));
  return text.toWellFormed().replace(/\s+/g, " ") + (end - start > EXCERPT_LENGTH ? " …" : "");
}

/** @param {HTMLElement} target @param {Fact[]} facts */
function list(target, facts) {
  const entry = (/** @type {Fact} */ [label, text]) => [make("dt", "", label), make("dd", "", code(text))];
  target.replaceChildren(...facts.flatMap(entry));
}
