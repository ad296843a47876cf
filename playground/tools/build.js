// Builds the site into `playground/dist`. Any arguments are a command to use in place of `cargo`.

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, parse } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { buildCompiler, keywordsOf } from "./compiler.js";
import { readExamples } from "./examples.js";
import { notices } from "./notices.js";
import { DIST, SITE } from "./paths.js";

/** @type {Map<string, Uint8Array | string>} */
const files = new Map();

/**
 * A name that changes with the contents keeps a cache from mixing two releases.
 * @param {string} file @param {Uint8Array} contents
 */
function add(file, contents) {
  const { name, ext } = parse(file);
  const unique = `${name}-${createHash("sha256").update(contents).digest("hex").slice(0, 10)}${ext}`;
  files.set(unique, contents);
  return unique;
}

/** @param {string} entry @param {object} [repository] what `site/repository.d.ts` declares */
async function bundle(entry, repository) {
  /** @type {import("esbuild").Plugin} */
  const plugin = {
    name: "repository",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^fsub:repository$/ }, ({ path }) => ({ path, namespace: "fsub" }));
      onLoad({ filter: /./, namespace: "fsub" }, () => ({
        contents: JSON.stringify(repository),
        loader: "json",
      }));
    },
  };
  const { outputFiles } = await build({
    entryPoints: [join(SITE, entry)],
    bundle: true,
    minify: true,
    write: false,
    plugins: [plugin],
  });
  return add(entry, outputFiles[0].contents);
}

const compiler = buildCompiler(process.argv.slice(2));
const script = await bundle("main.js", {
  keywords: await keywordsOf(compiler),
  examples: readExamples(),
  compilerFile: add("compiler.wasm", compiler),
  workerFile: await bundle("worker.js"),
});
const page = readFileSync(join(SITE, "index.html"), "utf8")
  .replace("main.js", script)
  .replace("playground.css", await bundle("playground.css"));
files.set("index.html", page);
files.set("licences.txt", notices());

rmSync(DIST, { recursive: true, force: true });
mkdirSync(DIST);
for (const [name, contents] of files) writeFileSync(join(DIST, name), contents);
const compressed = [...files.values()].reduce((sum, each) => sum + gzipSync(each).length, 0);
console.log(`Built ${DIST}: ${compressed} bytes with gzip`);
