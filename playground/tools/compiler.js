// Building the compiler for WebAssembly.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { instantiate } from "../site/instance.js";
import { ROOT } from "./paths.js";

const TARGET = "wasm32-unknown-unknown";
const BUILD = `build --locked --package fsub-playground --profile playground --target ${TARGET}`;

/** @param {string[]} command what stands for `cargo`, if anything */
export function buildCompiler([cargo = process.env.CARGO ?? "cargo", ...first]) {
  const { status, stdout, error } = spawnSync(
    cargo,
    [...first, ...BUILD.split(" "), "--message-format=json-render-diagnostics"],
    { cwd: ROOT, encoding: "utf8", maxBuffer: Infinity, stdio: ["ignore", "pipe", "inherit"] },
  );
  if (status !== 0) {
    console.error(error?.message ?? `If the target is missing: rustup target add ${TARGET}`);
    process.exit(1);
  }
  const messages = stdout.trim().split("\n");
  const made = messages.flatMap((line) => JSON.parse(line).filenames ?? []);
  return readFileSync(made.findLast((file) => file.endsWith(".wasm")));
}

/** @param {BufferSource} compiler @returns {Promise<string[]>} */
export async function keywordsOf(compiler) {
  let json = "";
  const serve = await instantiate(await WebAssembly.compile(compiler), (reply) => {
    if (!("answer" in reply)) throw new Error(JSON.stringify(reply));
    json = reply.answer;
  });
  serve({ kind: "keywords" });
  return JSON.parse(json);
}
