// Running programs, those that never end included.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readExamples } from "../tools/examples.js";
import { EXAMPLES } from "../tools/paths.js";
import { run, sees, textOf, visit, write } from "./site.js";

const LOOP = "def loop (n: Nat) : Nat = loop n;\n";

visit(
  "every example is in the menu, the paper's first, and prints what it should",
  async (page) => {
    const options = await page.locator("#menu option").all();
    const values = await Promise.all(options.map((option) => option.getAttribute("value")));
    const names = readExamples().map(({ name }) => name);
    assert.deepEqual(values, [...names, "new"]);
    assert.match(names[0], /^paper\//);
    for (const name of names) {
      await page.selectOption("#menu", name);
      const expected = readFileSync(join(EXAMPLES, name.replace(/\.\w+$/, ".out")), "utf8");
      assert.equal(await run(page), expected, name);
    }
  },
);

visit("a program has its input and arguments, and may import an example", async (page) => {
  await page.selectOption("#menu", "new");
  await write(page, 'import "tour"; print (readAll unit); println (argument 1); horse.weight;');
  await page.click("#console summary");
  await page.fill("#input", "é 😀\n");
  await page.fill("#arguments", "first\ntwo words");
  assert.equal(await run(page), "é 😀\ntwo words\n500 : Nat\n");
});

visit("output comes as it is printed, and Stop ends an endless program", async (page) => {
  for (const stop of [() => page.click("#stop"), () => page.keyboard.press("Escape")]) {
    await write(page, `${LOOP}println "started"; loop 0;`);
    await page.click("#run");
    await sees(page, "#output .body", "started");
    assert.equal(await textOf(page, "#output .about"), "Running…");
    await stop();
    await sees(page, "#output .about", "Stopped.");
  }
  await write(page, "1 + 1;");
  assert.equal(await run(page), "2 : Nat\n");
});

visit("an endless program that nobody stops ends in a message", async (page) => {
  await page.clock.install();
  await write(page, `${LOOP}println "started"; loop 0;`);
  await page.click("#run");
  await sees(page, "#output .body", "started");
  await page.clock.fastForward(60_000);
  await sees(page, "#output .report", "Stopped after 60 seconds");
});

visit("endless output is cut short", async (page) => {
  await write(page, 'def go (n: Int) : Int = let _ = print "x" in go n; go 0;');
  assert.equal(await run(page, "printed more"), "x".repeat(100_000));
});

visit("a program that exhausts its stack or its heap is told so", async (page) => {
  await write(page, "def down (n: Int) : Int = down (n + 1) / down n; down 0;");
  assert.match(await run(page, "error"), /stack exhausted \(the limit is 32 MiB\)/);
  const grow =
    "def grow (all: List Int) : Int = if isEmpty all then 0 else grow (foldl (lambda rest n. Cons n rest) all all);";
  await write(page, `import "std/list"; ${grow} grow (Cons 1 Nil);`);
  assert.match(await run(page, "error"), /heap exhausted \(the limit is 128 MiB\)/);
});

visit("deep nesting ends in a message, and the page goes on", async (page) => {
  const nested = (/** @type {number} */ depth) => `${"let x = 1 in ".repeat(depth)}x;`;
  await write(page, nested(20_000));
  await sees(page, "#problems", "nested too deeply");
  assert.match(await run(page, "Stopped"), /nested too deeply/);
  await page.click("#tab-fwedge");
  await sees(page, "#panel-fwedge", "nested too deeply");
  await page.locator(".cm-content").press("ControlOrMeta+a");
  await page.keyboard.type("1;");
  await sees(page, "#verdict", "No errors");
  await write(page, nested(100));
  assert.equal(await run(page), "1 : Nat\n");
});

visit("an endless check gives way to typing, or ends in a message", async (page) => {
  await page.clock.install();
  const endless = LOOP + "#normalize loop 0;\n".repeat(2000);
  await write(page, endless);
  await sees(page, "#verdict", "Checking");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type("succ true;");
  await sees(page, "#problems", "error[mismatch]");
  await write(page, endless);
  await sees(page, "#verdict", "Checking");
  await page.clock.fastForward(20_000);
  await sees(page, "#problems", "Stopped after 20 seconds");
});

visit("a compiler that cannot be fetched is reported", async (page) => {
  await page.route("**/*.wasm", (route) => route.abort());
  await page.reload();
  await sees(page, "#problems", "could not be loaded");
  assert.match(await run(page, "Stopped"), /could not be loaded/);
});
