import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { DIST } from "../tools/paths.js";

test("the whole site is at most 2 MB with gzip", () => {
  const names = readdirSync(DIST);
  assert(names.some((name) => name.endsWith(".wasm")));
  const sizes = names.map((name) => gzipSync(readFileSync(join(DIST, name))).length);
  const total = sizes.reduce((sum, size) => sum + size);
  assert(total <= 2_000_000, `it is ${total} bytes`);
});
