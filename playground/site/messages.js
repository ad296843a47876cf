// What the compiler says, as elements.

/** @import {Hover, Report} from "./protocol.js" */
import { code, make } from "../../src/inspect/page/text.js";

/** Prose may wrap, but not the quoted source and the marks under it. @param {Report} report */
export function showReport({ severity, text }) {
  const [heading, ...lines] = text.split("\n");
  const line = (/** @type {string} */ each) =>
    make("div", /^[\s\d]*[│┌·]/.test(each) ? "quoted" : "", `${each}\n`);
  return make("div", `report ${severity}`, make("div", "heading", heading), ...lines.map(line));
}

/** @param {Hover} hover */
export function showHover({ heading, encoding, comment }) {
  const shown = make("div", "hover", make("div", "", code(heading)));
  if (encoding && !heading.endsWith(encoding)) {
    shown.append(make("div", "", make("span", "label", "in F∧ "), code(encoding)));
  }
  if (comment) shown.append(make("p", "label", comment));
  return shown;
}
