// Joins the parts of the page.

/** @import {Work} from "./protocol.js" */
import { keywords } from "fsub:repository";
import { element, setKeywords } from "../../src/inspect/page/text.js";
import { switchTheme } from "../../src/inspect/page/theme.js";
import { Checker } from "./checker.js";
import { programOf } from "./compiler.js";
import { Editor } from "./editor.js";
import { OutputPane } from "./output.js";
import { share } from "./share.js";
import { attempt } from "./storage.js";
import { Tabs } from "./tabs.js";
import { Views, VIEWS } from "./views.js";
import { Workspace } from "./workspace.js";

/** The pause in typing, in milliseconds, after which the program is checked. */
const PAUSE = 250;
const THEME = "fsub.theme";

setKeywords(keywords);

const [name, input, words] = ["#name", "#input", "#arguments"].map(
  (selector) => /** @type {HTMLInputElement} */ (element(selector)),
);
/** @type {Editor} */
const editor = new Editor(element("#editor"), { edited, moved, hover: (at) => checker.hover(at) });
const checker = new Checker(editor);
const tabs = new Tabs(element("#tabs"), { output: "Output", ...VIEWS }, () => views.show());
/** @type {Views} */
const views = new Views(tabs, editor);
const output = new OutputPane();
const workspace = new Workspace(display);
/** @type {ReturnType<typeof setTimeout> | undefined} */
let pause;

/** @returns {Work} */
function currentWork() {
  return {
    name: name.value.trim() || "program.fsub",
    text: editor.text,
    input: input.value,
    arguments: words.value ? words.value.replace(/\n$/, "").split("\n") : [],
  };
}

/** @param {Work} work */
function display(work) {
  editor.open(work.text);
  [name.value, input.value, words.value] = [work.name, work.input, work.arguments.join("\n")];
  element("#console").toggleAttribute("open", input.value + words.value !== "");
  output.clear();
  views.clear();
  analyseAfter(0);
}

function edited() {
  workspace.keep(currentWork());
  analyseAfter(PAUSE);
}

function moved() {
  checker.describeCursor();
  views.follow();
}

/** @param {number} milliseconds */
function analyseAfter(milliseconds) {
  checker.outdate();
  views.outdate();
  clearTimeout(pause);
  pause = setTimeout(() => {
    const program = programOf(currentWork());
    checker.check(program);
    views.show(program);
  }, milliseconds);
}

function run() {
  tabs.choose("output");
  output.run(currentWork());
}

/** @param {KeyboardEvent} event */
function press(event) {
  if (event.defaultPrevented) return;
  if (event.key === "Escape") output.stop();
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  run();
}

function start() {
  const { dataset } = document.documentElement;
  const theme = attempt(() => localStorage.getItem(THEME));
  if (theme) dataset.theme = theme;
  element("#theme").addEventListener("click", () => {
    switchTheme();
    attempt(() => localStorage.setItem(THEME, dataset.theme ?? ""));
  });
  element("#run").addEventListener("click", run);
  element("#stop").addEventListener("click", () => output.stop());
  element("#share").addEventListener("click", () => share(currentWork()));
  name.addEventListener("input", edited);
  for (const field of [input, words]) {
    field.addEventListener("input", () => workspace.keep(currentWork()));
  }
  addEventListener("keydown", press);
  tabs.panel("output").append(output.frame);
  tabs.choose("output");
  workspace.start();
}

start();
