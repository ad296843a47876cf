// The table of `fsub compare`.

/** @import {Comparison, Row} from "./protocol.js" */
import { Pane } from "../../src/inspect/page/panes.js";
import { code, make } from "../../src/inspect/page/text.js";

/** @type {Record<string, string>} */
const SYSTEMS = {
  unified: "FK-⊤",
  kernel: "Kernel F<:",
  top: "F<:⊤",
  full: "full F<:",
  loc: "F<: with ∀-Loc alone",
  strong: "Strong Kernel F<:",
  wedge: "F∧, after the encoding",
};

export class ComparisonPane extends Pane {
  /** @param {Comparison} comparison */
  constructor(comparison) {
    const about = "the verdict of each calculus on each judgment";
    super({ id: "systems", title: "Systems", about, shown: true });
    if (comparison.rows.length) this.body.append(table(comparison), legend(comparison.systems));
    else this.notify("Write a #sub or a #check, and each system will judge it.");
  }
}

/** @param {Comparison} comparison */
function table({ systems, rows }) {
  const headings = systems.map((name) => make("th", "", name));
  const whole = make("table", "", make("thead", "", make("tr", "", ...headings)));
  for (const row of rows) whole.append(group(row));
  return whole;
}

/** The judgment has a line to itself, so that the table fits a phone. @param {Row} row */
function group({ line, judgment, verdicts }) {
  const heading = make("th", "result", code(judgment));
  heading.colSpan = verdicts.length;
  heading.scope = "rowgroup";
  heading.dataset.line = `line ${line}`;
  const cells = verdicts.map((verdict) => make("td", verdict ?? "", verdict ?? "–"));
  return make("tbody", "", make("tr", "", heading), make("tr", "", ...cells));
}

/** @param {string[]} systems */
function legend(systems) {
  const entry = (/** @type {string} */ name) =>
    name in SYSTEMS ? [make("dt", "", name), make("dd", "", SYSTEMS[name])] : [];
  return make("dl", "legend", ...systems.flatMap(entry));
}
