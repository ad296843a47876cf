// What the browser keeps. Each program has a key of its own, so that saving one cannot harm another.

/** @import {Work} from "./protocol.js" */
import { isWork } from "./protocol.js";

/** @typedef {{key: string, work: Work, time: number}} Saved */

const PROGRAM = "fsub.program.";

/** Storage that is full or forbidden throws, even when it is only named. @template T @param {() => T} use */
export function attempt(use) {
  try {
    return use();
  } catch {
    return undefined;
  }
}

/** The latest comes first. */
export function savedPrograms() {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  const all = keys.flatMap((key) => (key.startsWith(PROGRAM) && read(key)) || []);
  return all.sort((one, other) => other.time - one.time);
}

/**
 * Replaces `earlier`, unless another tab has changed that meanwhile. Gives nothing if it fails.
 * @param {Work} work @param {Saved} [earlier] @returns {Saved | undefined}
 */
export function save(work, earlier) {
  const time = Date.now();
  const isOurs = earlier && JSON.stringify(read(earlier.key)) === JSON.stringify(earlier);
  const key = isOurs ? earlier.key : `${PROGRAM}${time}.${Math.random().toString(36).slice(2)}`;
  return attempt(() => {
    localStorage.setItem(key, JSON.stringify({ work, time }));
    return { key, work, time };
  });
}

/** @param {Saved} saved */
export function remove({ key }) {
  attempt(() => localStorage.removeItem(key));
}

/** @param {string} key @returns {Saved | undefined} */
function read(key) {
  const { work, time } = attempt(() => JSON.parse(localStorage.getItem(key) ?? "")) ?? {};
  return isWork(work) && typeof time === "number" ? { key, work, time } : undefined;
}
