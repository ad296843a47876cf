// The programs of `examples/`, each with the input that lies beside it. The editor holds one file,
// so a program that has a folder of `parts` is left out, and so are the parts.

/** @import {Work} from "../site/protocol.js" */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { EXAMPLES } from "./paths.js";

const PROGRAM = /\.(fsub|f)$/;

/** @param {string} path */
function standsAlone(path) {
  return !path.split(sep).includes("parts") && !existsSync(join(EXAMPLES, dirname(path), "parts"));
}

/** @returns {Work[]} */
export function readExamples() {
  const paths = readdirSync(EXAMPLES, { recursive: true, encoding: "utf8" });
  const programs = paths.filter((path) => PROGRAM.test(path) && standsAlone(path));
  const names = programs.map((path) => path.replaceAll(sep, "/"));
  const rank = (/** @type {string} */ name) => (name.startsWith("paper/") ? 0 : 1);
  names.sort().sort((one, other) => rank(one) - rank(other));
  return names.map((name) => {
    const input = join(EXAMPLES, name.replace(PROGRAM, ".in"));
    return {
      name,
      text: readFileSync(join(EXAMPLES, name), "utf8"),
      input: existsSync(input) ? readFileSync(input, "utf8") : "",
      arguments: [],
    };
  });
}
