// The page's state, which is a file, a selected stretch of it and a set of panes, and how it changes.

/** @import {Mark, SourceFile, Stretch} from "./model.js" */
/** @import {Pane} from "./panes.js" */
import { describe, drawArrow, showTooltip } from "./facts.js";
import { entriesOf, fileOf, load, moves, program } from "./model.js";
import { CodePane, DerivationPane, sourcePane, stagePane } from "./panes.js";
import { Sidebar } from "./sidebar.js";
import { element, setKeywords } from "./text.js";
import { switchTheme } from "./theme.js";

load(JSON.parse(element("#model").textContent));
setKeywords(program.keywords);

const source = sourcePane();
const codePanes = [source, ...program.stages.map(stagePane)];
const panes = [...codePanes, new DerivationPane()];
const sidebar = new Sidebar(openFile, select);

let currentFile = program.files[0];
/** @type {Stretch | undefined} */
let selection;
/** @type {{pane: CodePane, mark: Mark} | undefined} The meet that was clicked, if one was. */
let chosenMeet;

/**
 * @param {Stretch | undefined} stretch
 * @param {CodePane} [clicked] the pane that must not scroll
 * @param {Mark} [meet]
 */
function select(stretch, clicked, meet) {
  selection = stretch;
  if (selection) currentFile = fileOf(selection);
  chosenMeet = clicked && meet && { pane: clicked, mark: meet };
  for (const pane of panes.filter((each) => !each.frame.hidden)) {
    pane.show(selection);
    if (pane instanceof CodePane && pane !== clicked) pane.step(0);
  }
  sidebar.show(currentFile, selection);
  describe(selection);
  pointFrom(chosenMeet);
  writeAddress();
}

/** Scrolls every pane to the code of `file`. @param {SourceFile} file */
function openFile(file) {
  currentFile = file;
  select(undefined);
  for (const pane of codePanes.filter((each) => !each.frame.hidden)) pane.open(file);
}

/** Points from a meet to its bound in the source. @param {typeof chosenMeet} meet */
function pointFrom(meet) {
  source.listing?.highlight("pointed", meet ? [meet.mark.origin] : []);
  const from = meet?.pane.listing?.boxAt(meet.mark.start);
  drawArrow(from, meet && source.listing?.boxAt(meet.mark.origin.start));
}

/** @param {CodePane} pane @param {MouseEvent} event */
function hover(pane, event) {
  const hit = event.type === "mouseover" ? pane.hit(event) : undefined;
  pane.listing?.highlight("hovered", hit ? [hit.mark] : []);
  pointFrom(hit?.isMeet ? { pane, mark: hit.mark } : chosenMeet);
  showTooltip(hit, event);
}

/** @param {CodePane} pane @param {MouseEvent} event */
function click(pane, event) {
  const isCopying = getSelection()?.isCollapsed === false;
  const hit = pane.hit(event);
  if (hit && !isCopying) select(hit.origin, pane, hit.isMeet ? hit.mark : undefined);
}

/** @param {Pane} pane */
function toggle(pane) {
  pane.frame.hidden = !pane.frame.hidden;
  arrange();
  if (pane instanceof CodePane && !pane.frame.hidden) pane.open(currentFile);
  select(selection);
}

/** Up to three panes share a row. */
function arrange() {
  const count = panes.filter((pane) => !pane.frame.hidden).length;
  const columns = Math.ceil(count / Math.ceil(count / 3)) || 1;
  element("#panes").style.setProperty("--columns", String(columns));
  for (const pane of panes) pane.switch.ariaPressed = String(!pane.frame.hidden);
}

/** @param {KeyboardEvent} event */
function pressInFilter({ key }) {
  if (key !== "Enter" && key !== "Escape") return;
  const best = sidebar.endSearch();
  source.body.focus();
  select(key === "Enter" && best ? best : selection);
}

/** What a key does outside the filter, if anything. @param {KeyboardEvent} event */
function actionOf({ key, target }) {
  // The outline and the derivation need the arrows for themselves.
  const keepsArrows = target instanceof Element && target.closest("#outline, #derivation");
  if (key in moves && !(keepsArrows && key.startsWith("Arrow"))) {
    return () =>
      select(selection ? (moves[key](selection) ?? selection) : entriesOf(currentFile)[0]);
  }
  const pane = panes[Number(key) - 1];
  if (pane) return () => toggle(pane);
  const focused = codePanes.filter((each) => each.body === target);
  const step = (/** @type {number} */ distance) => () => {
    for (const each of focused.length > 0 ? focused : codePanes) each.step(distance);
  };
  return {
    n: step(1),
    p: step(-1),
    t: switchTheme,
    "]": () => openFile(sidebar.neighbour(1)),
    "[": () => openFile(sidebar.neighbour(-1)),
    "/": () => sidebar.filter.focus(),
    "?": () => element("#help").togglePopover(),
    Escape: element("#help").matches(":popover-open") ? undefined : () => select(undefined),
  }[key];
}

/** @param {KeyboardEvent} event */
function press(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target === sidebar.filter) return pressInFilter(event);
  const action = actionOf(event);
  if (!action) return;
  event.preventDefault();
  showTooltip(undefined);
  action();
}

function writeAddress() {
  const shown = panes.filter((pane) => !pane.frame.hidden).map((pane) => pane.id);
  const at = selection ? `&at=${selection.start}-${selection.end}` : "";
  const index = program.files.indexOf(currentFile);
  const file = index > 0 ? `&file=${index}` : "";
  try {
    history.replaceState(null, "", `#panes=${shown}${file}${at}`);
  } catch {
    // Some browsers refuse in a sandboxed frame, or when a key repeats quickly.
  }
}

function readAddress() {
  const address = new URLSearchParams(location.hash.slice(1));
  const shown = address.get("panes")?.split(",");
  if (shown) for (const pane of panes) pane.frame.hidden = !shown.includes(pane.id);
  arrange();
  openFile(program.files[Number(address.get("file"))] ?? program.files[0]);
  const phrase = program.phrases.find(({ start, end }) => `${start}-${end}` === address.get("at"));
  if (phrase) select(phrase);
}

function start() {
  element("#file").textContent = program.files[0].name;
  document.title = `${program.files[0].name} · fsub`;
  panes.forEach((pane, index) => {
    element("#panes").append(pane.frame);
    element("#switches").append(pane.switch);
    pane.switch.title += ` (${index + 1})`;
    pane.switch.addEventListener("click", () => toggle(pane));
  });
  for (const pane of codePanes) {
    pane.body.addEventListener("click", (event) => click(pane, event));
    pane.body.addEventListener("mouseover", (event) => hover(pane, event));
    pane.body.addEventListener("mouseleave", (event) => hover(pane, event));
    pane.body.addEventListener("scroll", () => pointFrom(chosenMeet));
  }
  element("#theme").addEventListener("click", switchTheme);
  addEventListener("keydown", press);
  addEventListener("resize", () => pointFrom(chosenMeet));
  addEventListener("hashchange", readAddress);
  readAddress();
}

start();
