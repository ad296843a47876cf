// The editor, and the views beside it.

/** @import {Page} from "playwright-core" */
import assert from "node:assert/strict";
import { address, linkTo, PHONE, run, sees, textOf, visit, write } from "./site.js";

/** The comment puts characters of every width before the code. */
const PROGRAM = `/* é ∀ /* 😀 */ if */
def heavier [S <: {weight: Int}] (a: S) (b: S) : S = if a.weight >= b.weight then a else b;
#sub All X<:Nat. X -> X <: All X<:Nat. X -> Nat;
`;

/** @param {Page} page */
const focused = (page) => page.evaluate(() => document.activeElement?.id);

visit("the text is coloured, and errors come and go as it is typed", async (page) => {
  await write(page, PROGRAM);
  await sees(page, "#editor .comment", "/* é ∀ /* 😀 */ if */");
  assert.equal(await textOf(page, "#editor .keyword"), "defifthenelse#subAllAll");
  await page.keyboard.type("heavier {} {};");
  await sees(page, "#verdict", "1 error");
  await sees(page, "#problems", "the field `weight` is missing");
  assert.equal(await textOf(page, ".cm-lintRange-error"), "heavier");
  await page.keyboard.press("ControlOrMeta+/");
  await sees(page, "#verdict", "No errors");
  assert.equal(await page.locator(".cm-lintRange-error, #problems:visible").count(), 0);
});

visit("colours are right at the end of a long text, after an edit at its start", async (page) => {
  await write(page, `${"if true then 1 else 2;\n".repeat(2000)}succ 1;`);
  await sees(page, "#editor .keyword", "succ");
  await page.keyboard.press("ControlOrMeta+Home");
  await page.keyboard.type("/*");
  await page.keyboard.press("ControlOrMeta+End");
  await sees(page, "#editor .comment", "succ 1;");
});

visit("a type shows under the mouse, and at the cursor", async (page) => {
  await write(page, `${PROGRAM}/* 😀 */ x = 1.5;`);
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("ArrowLeft");
  await sees(page, "#at-cursor", "Float");
  await page.locator("#editor .type", { hasText: /^S$/ }).nth(1).hover();
  await sees(page, ".cm-tooltip .hover", String.raw`in F∧ S /\ {weight:Int}`);
});

visit("the encoding and the erased core are tied to the editor both ways", async (page) => {
  await write(page, PROGRAM);
  await page.click("#tab-fwedge");
  await sees(page, "#fwedge", String.raw`All X. X /\ Nat -> Nat`);
  await page.locator("#fwedge .meet").first().hover();
  await sees(page, "#tooltip", "from the bound in line 2");
  await page.click("#tab-erased");
  await page.locator("#erased .keyword", { hasText: "then" }).click();
  const conditional = "if a.weight >= b.weight then a else b";
  assert.equal(await textOf(page, "#erased .selected"), conditional);
  await page.locator(".cm-content").focus();
  assert.equal(await page.evaluate(() => String(getSelection())), conditional);
  await page.keyboard.type("b");
  await page.keyboard.press("ArrowLeft");
  await sees(page, "#erased .selected", /^b$/);

  await page.keyboard.type("unknown");
  await sees(page, "#panel-erased .obstacle", "unknownb");
});

visit("the derivation follows the cursor, and the systems are compared", async (page) => {
  await write(page, PROGRAM);
  await page.click("#tab-derivation");
  await sees(page, "#derivation div.failed", "X |- X <: Nat");
  await page.locator(".cm-content").press("ControlOrMeta+Home");
  await sees(page, "#derivation summary", "S -> S -> S");
  await page.click("#tab-systems");
  await page.selectOption("#menu", "paper/rebounding.fsub");
  await sees(page, "#systems tbody th", "#sub Loop <: All Y<:Loop. Not Y");
  const cells = (/** @type {string} */ selector) => page.locator(selector).allTextContents();
  const [systems, verdicts] = [await cells("#systems thead th"), await cells("#systems td")];
  const verdictOf = (/** @type {string} */ system) => verdicts[systems.indexOf(system)];
  assert.deepEqual(["unified", "full", "wedge"].map(verdictOf), ["no", "unknown", "yes"]);
});

visit("the user's text stays text", async (page) => {
  const markup = "<img src=x><script>document.title='broken'</script>&amp;";
  const text = `// ${markup}\nword = "${markup}";\nprintln word; word;\n#check "${markup}" : String;\n`;
  await page.goto(address(linkTo({ name: markup, text })));
  await sees(page, "#editor", markup);
  assert.equal(await run(page), `${markup}\n"${markup}" : String\nyes\n`);
  await page.locator(".cm-content").press("ControlOrMeta+End");
  for (const view of ["fwedge", "erased", "derivation", "systems"]) {
    await page.click(`#tab-${view}`);
    await sees(page, `#${view}`, markup);
  }
  await write(page, `succ "${markup}";`);
  await sees(page, "#problems", `succ "${markup}"`);
  await sees(page, "#menu", markup);
  assert.equal(await page.locator("body :is(img:not(.cm-widgetBuffer), script)").count(), 0);
  assert.equal(await page.title(), "fsub playground");
});

visit("the keyboard reaches everything, and the editor does not trap it", async (page) => {
  const order = [];
  for (let step = 0; step < 8; step++) {
    await page.keyboard.press("Tab");
    order.push(await focused(page));
  }
  assert.deepEqual(order, ["menu", "run", "stop", "share", "theme", "name", "", "tab-output"]);
  await page.keyboard.press("ArrowRight");
  assert.equal(await focused(page), "tab-fwedge");
  await sees(page, "#fwedge", "#system wedge");
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.type("6 * 7;");
  const text = await textOf(page, ".cm-line");
  await page.keyboard.press("ControlOrMeta+Enter");
  await sees(page, "#output:visible", "42 : Nat");
  assert.equal(await textOf(page, ".cm-line"), text);
});

visit(
  "a phone has the editor above the views, and nothing beyond its edges",
  async (page) => {
    await page.selectOption("#menu", "paper/ghelli.fsub");
    await page.tap("#tab-systems");
    await sees(page, "#systems", "unified");
    await page.tap("#share");
    await sees(page, "#banner", /cop/i);
    const { width, height } = PHONE.viewport;
    const parts = "button:visible, #menu, #editor, #systems thead th, #systems .body";
    for (const part of await page.locator(parts).all()) {
      const box = await part.boundingBox();
      assert(box && box.x + box.width <= width && box.y + box.height <= height, String(part));
    }
    const [editor, results] = [page.locator("#editor"), page.locator("#results")];
    const [above, below] = [await editor.boundingBox(), await results.boundingBox()];
    assert(above && below && above.height > 200 && above.y + above.height < below.y);
  },
  PHONE,
);

visit(
  "the theme starts as the system's, and a change lasts",
  async (page) => {
    const ground = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const brightness = async () => Number(/\d+/.exec(await ground())?.[0]);
    assert((await brightness()) < 50);
    await page.click("#theme");
    await page.reload();
    assert((await brightness()) > 200);
  },
  { colorScheme: "dark" },
);
