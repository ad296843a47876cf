// What the page says of a piece of source: in the footer, in the tooltip, and by the arrow.

/** @import {Phrase, Stretch} from "./model.js" */
/** @import {Hit} from "./panes.js" */
import { contains, fileOf, isSame, program } from "./model.js";
import { code, element, make } from "./text.js";

const EXCERPT_LENGTH = 120;
const ANSWER_LENGTH = 5000;
const TOOLTIP_GAP = 18;

/** @typedef {[label: string, text: string]} Fact */

/** Fills the footer. @param {Stretch} [selection] */
export function describe(selection) {
  element("#hint").hidden = selection !== undefined;
  if (!selection) return list(element("#details"), []);
  list(element("#details"), [[placeOf(selection), excerpt(selection)], ...factsOf(selection)]);
}

/** @param {Hit | undefined} hit @param {MouseEvent} [mouse] */
export function showTooltip(hit, mouse) {
  const tooltip = element("#tooltip");
  /** @type {Fact[]} */
  const facts = [];
  if (hit?.isMeet) facts.push([`from the bound in ${placeOf(hit.origin)}`, excerpt(hit.origin)]);
  else if (hit) facts.push(...factsOf(hit.origin));
  tooltip.hidden = facts.length === 0;
  if (tooltip.hidden || !mouse) return;
  list(tooltip, facts);
  const { width, height } = tooltip.getBoundingClientRect();
  const below = mouse.clientY + TOOLTIP_GAP;
  tooltip.style.left = `${Math.max(0, Math.min(mouse.clientX - width / 3, innerWidth - width - TOOLTIP_GAP))}px`;
  tooltip.style.top = `${below + height < innerHeight ? below : mouse.clientY - TOOLTIP_GAP - height}px`;
}

/** Draws an arc between two tokens, if both are in view. @param {DOMRect} [from] @param {DOMRect} [to] */
export function drawArrow(from, to) {
  if (!from || !to) return element("#arrow").removeAttribute("d");
  const [x1, x2] = [from, to].map((box) => box.left + box.width / 2);
  const top = Math.min(from.top, to.top) - 20 - Math.abs(x1 - x2) / 25;
  const path = `M ${x1} ${from.top} C ${x1} ${top}, ${x2 + (x1 - x2) / 8} ${top}, ${x2} ${to.top}`;
  element("#arrow").setAttribute("d", path);
}

/** A definition has the types of its name. @param {Stretch} stretch @returns {Fact[]} */
function factsOf(stretch) {
  const command = program.commands.find((each) => isSame(each, stretch));
  if (!command) return typesOf(stretch);
  const isName = (/** @type {Phrase} */ each) =>
    contains(command, each) && !each.binder && excerpt(each) === command.name;
  const types = typesOf((command.name && program.phrases.find(isName)) || command);
  return types.length > 0 ? types : [["answer", command.answer.trimEnd().slice(0, ANSWER_LENGTH)]];
}

/** @param {Stretch} stretch @returns {Fact[]} */
function typesOf(stretch) {
  const index = program.phrases.find((phrase) => isSame(phrase, stretch))?.types;
  if (index === undefined) return [];
  const [type, encoding] = program.types[index];
  return type === encoding
    ? [["type", type]]
    : [
        ["type", type],
        ["in F∧", encoding],
      ];
}

/** @param {Stretch} stretch */
function placeOf(stretch) {
  const line = program.source.slice(0, stretch.start).split("\n").length - 1;
  const file = fileOf(stretch);
  return `${file === program.files[0] ? "" : `${file.name}, `}line ${line - file.line + 1}`;
}

/** The start of some source, on one line. @param {Stretch} stretch */
export function excerpt({ start, end }) {
  const text = program.source.slice(start, Math.min(end, start + EXCERPT_LENGTH));
  return text.toWellFormed().replace(/\s+/g, " ") + (end - start > EXCERPT_LENGTH ? " …" : "");
}

/** @param {HTMLElement} target @param {Fact[]} facts */
export function list(target, facts) {
  const entry = (/** @type {Fact} */ [label, text]) => [
    make("dt", "", label),
    make("dd", "fact", code(text)),
  ];
  target.replaceChildren(...facts.flatMap(entry));
}
