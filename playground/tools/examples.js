// The programs of `examples/`, each with the input that lies beside it.

/** @import {Work} from "../site/protocol.js" */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { EXAMPLES } from "./paths.js";

const PROGRAM = /\.(fsub|f)$/;

/** @returns {Work[]} */
export function readExamples() {
  const paths = readdirSync(EXAMPLES, { recursive: true, encoding: "utf8" });
  const names = paths.filter((path) => PROGRAM.test(path)).map((path) => path.replaceAll(sep, "/"));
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
