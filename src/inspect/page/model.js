// The data that model.rs writes, and questions about ranges. Positions count UTF-16 code units.

/**
 * @typedef {{start: number, end: number}} Stretch
 * @typedef {Stretch & {origin: Stretch}} Mark text in a pane, and the source that it came from
 * @typedef {Stretch & {types?: number, binder?: Stretch}} Phrase a selectable part of the source
 * @typedef {{conclusion: string, rule: string?, premises: Step[], elided: boolean}} Inference
 * @typedef {{instance?: string, skipped?: number, contexts?: string[]}} Notes
 * @typedef {Inference & Notes & {verdict: "yes" | "no" | "unknown", reason: string?}} Step
 * @typedef {{derivations: Step[], counterexample?: string}} Evidence
 * @typedef {Stretch & Evidence & {name?: string, answer: string}} Command
 * @typedef {Stretch & {name?: string}} Entry a command or a definition, as an outline lists it
 * @typedef {Stretch & {name: string, line: number, library: boolean, definitions: Entry[]}} SourceFile
 *   with the index of its first line, and if it is imported, the definitions that are reached
 * @typedef {{id: string, title: string, about: string, shown: boolean}} Caption
 * @typedef {Caption & {text: string, marks: number[], meets: number[], notice?: string}} Stage
 *   whose marks and meets take four numbers each
 * @typedef {object} Model
 * @property {string} source all files, the main one first
 * @property {SourceFile[]} files
 * @property {Phrase[]} phrases in order, each before its parts
 * @property {[string, string][]} types each with its encoding
 * @property {Command[]} commands those of the main file
 * @property {Stage[]} stages
 * @property {string[]} keywords
 */

/** @type {Model} What the panes show. */
export let program;

/** Panes that were made for an earlier model must no longer be used. @param {Model} model */
export function load(model) {
  program = model;
}

/** @param {Stretch} outer @param {Stretch} inner */
export function contains(outer, inner) {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** @param {Stretch | undefined} one @param {Stretch | undefined} other */
export function isSame(one, other) {
  return one?.start === other?.start && one?.end === other?.end;
}

/**
 * The shortest of `candidates` that contains `inner`.
 * @template {Stretch} T
 * @param {T[]} candidates @param {Stretch} inner
 */
export function innermost(candidates, inner) {
  /** @type {T | undefined} */
  let best;
  for (const each of candidates) {
    if (contains(each, inner) && (!best || each.end - each.start <= best.end - best.start)) {
      best = each;
    }
  }
  return best;
}

/** @param {Stretch} stretch */
export function fileOf(stretch) {
  return program.files.findLast((file) => file.start <= stretch.start) ?? program.files[0];
}

/** @param {SourceFile} file @returns {Entry[]} */
export function entriesOf(file) {
  return file === program.files[0] ? program.commands : file.definitions;
}

/**
 * Where each key leads from a selection.
 * @type {Record<string, (from: Stretch) => Stretch | undefined>}
 */
export const moves = {
  j: (from) => entriesOf(fileOf(from)).find((entry) => entry.start >= from.end),
  k: (from) => entriesOf(fileOf(from)).findLast((entry) => entry.start < from.start),
  d: (from) => program.phrases.find((phrase) => isSame(phrase, from))?.binder,
  ArrowUp: (from) =>
    program.phrases.findLast((each) => contains(each, from) && !isSame(each, from)),
  ArrowDown: (from) => program.phrases.find((each) => contains(from, each) && !isSame(each, from)),
  ArrowRight: (from) => program.phrases.find((each) => each.start >= from.end),
  ArrowLeft(from) {
    const before = program.phrases.filter((each) => each.end <= from.start);
    const last = before.at(-1);
    return last && before.find((each) => contains(each, last));
  },
};
