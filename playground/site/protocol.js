// What the page and the compiler say to each other. `src/playground` has the same shapes in Rust.

/** @import {Model, Stretch} from "../../src/inspect/page/model.js" */

/**
 * @typedef {{name: string, text: string, input: string, arguments: string[]}} Work
 *   all that the visitor writes, which is what is saved and shared
 * @typedef {{name: string, text: string, files: Record<string, string>}} Program
 * @typedef {{severity: "error" | "warning", text: string}} Report
 * @typedef {Stretch & Report} Problem
 * @typedef {Stretch & {heading: string, encoding: string?, comment: string?}} Hover
 * @typedef {{line: number, judgment: string, verdicts: (string | null)[]}} Row
 * @typedef {{systems: string[], rows: Row[]}} Comparison
 * @typedef {"finished" | "refused" | "failed" | "flooded"} Ending
 * @typedef {{kind: "printed", text: string}} Printed
 * @typedef {{kind: "result", text: string, line: number}} Result
 * @typedef {Printed | Result | ({kind: "report"} & Report)} Piece of a run's output
 */

/**
 * @template View
 * @typedef {{view: View} | {refusal: Report}} Outcome
 */

/**
 * @typedef {object} Exchanges each kind of request, with its answer
 * @property {[{}, string[]]} keywords
 * @property {[{program: Program}, Problem[]]} check
 * @property {[{program: Program, at: number}, Hover | null]} hover
 * @property {[{program: Program}, Outcome<Model>]} inspect
 * @property {[{program: Program}, Outcome<Comparison>]} compare
 * @property {[{program: Program, input: string, arguments: string[]}, Ending]} run
 */

/** @typedef {{piece: string} | {answer: string} | {failure: string}} Reply from a worker */

/** Whether data from a link or from storage is sound. @param {any} data @returns {data is Work} */
export function isWork(data) {
  if (!Array.isArray(data?.arguments)) return false;
  const texts = [data.name, data.text, data.input, ...data.arguments];
  return texts.every((text) => typeof text === "string");
}
