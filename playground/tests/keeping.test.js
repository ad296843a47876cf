// Share links and saved work.

/** @import {Page} from "playwright-core" */
import assert from "node:assert/strict";
import { address, linkTo, run, sees, textOf, visit, write } from "./site.js";

/** Links like this are out in the world. Never change it: add one for each new version. */
const VERSION_1 =
  "#v1=eJyrVspLzE1VslLKSM3JyddLKy5NUtJRKkmtKFGyUiooyswryclT0EgsSi_NTc0rUTBQ0NZWKEpNTHHMyVEozcss0bRW0NdXeNTRoPBh_owGJR2lzLyCUpDe8vyinBQlHSWY1mIlq2iIJToKSrG1AKZCKQM";

/** @param {Page} page */
const ownPrograms = (page) => page.locator('#menu option[value^="fsub.program."]');

/** Opens each saved program, the latest first. @param {Page} page */
async function savedTexts(page) {
  const texts = [];
  for (const option of await ownPrograms(page).all()) {
    await page.selectOption("#menu", await option.getAttribute("value"));
    texts.push(await textOf(page, ".cm-line"));
  }
  return texts;
}

visit("a link of version 1 opens, and runs only when asked", async (page) => {
  await page.goto("about:blank");
  await page.goto(address(VERSION_1));
  await sees(page, "#verdict", "No errors");
  assert.equal(await textOf(page, ".cm-line"), "println (argument 0 ++ readAll unit); // ∀ 😀");
  assert.equal(await page.inputValue("#name"), "hello.fsub");
  assert.equal(await textOf(page, "#output .about"), "");
  assert.match(await textOf(page, "#output .body"), /^Press Run/);
  assert.equal(await run(page), "hello, world\n");
});

visit("Share makes a link that holds the text, the name and the input", async (page) => {
  await write(page, 'def = readAll unit; def; "∀😀";');
  await page.fill("#name", "textbook.f");
  await page.click("#console summary");
  await page.fill("#input", "given");
  await page.click("#share");
  const link = await page.inputValue("#banner input");
  assert.match(link, /\/course\/#v1=[\w-]+$/);
  await page.evaluate(() => localStorage.clear());
  await page.goto("about:blank");
  await page.goto(link);
  await sees(page, "#banner", "came in a link");
  assert.equal(await run(page), '"given" : String\n"∀😀" : String\n');
});

visit("a link that cannot be opened says why, and leaves the visitor's work", async (page) => {
  await write(page, "mine = 1;");
  for (const [fragment, message] of [
    [VERSION_1.slice(0, -3), "damaged"],
    [VERSION_1.replace(/(?<=^.{40})./, "A"), "damaged"],
    ["#something", "damaged"],
    [linkTo({ text: 5 }), "damaged"],
    [VERSION_1.replace("v1", "v2"), "newer"],
    [linkTo({ text: " ".repeat(5 << 20) }), "at most 4 MiB"],
  ]) {
    await page.goto("about:blank");
    await page.goto(address(fragment));
    await sees(page, "#banner", message);
    assert.equal(await textOf(page, ".cm-line"), "mine = 1;");
  }
});

visit("work survives a reload, an example, a link and edits to those", async (page) => {
  await write(page, "mine = 1;");
  await page.reload();
  await sees(page, "#editor", "mine = 1;");
  await page.selectOption("#menu", "paper/ghelli.fsub");
  await page.reload();
  await sees(page, "#editor", "Ghelli's counterexample");
  await write(page, "example = 2;");
  await page.goto(address(VERSION_1));
  await sees(page, "#banner", "Your own programs are in the menu");
  await write(page, "link = 3;");
  await page.reload();
  await sees(page, "#editor", "link = 3;");
  assert.deepEqual(await savedTexts(page), ["link = 3;", "example = 2;", "mine = 1;"]);
});

visit("two tabs on one program lose neither's work", async (page) => {
  await write(page, "start = 0;");
  const other = await page.context().newPage();
  await other.goto(address());
  await sees(other, "#editor", "start = 0;");
  await other.fill("#name", "other.fsub");
  await sees(page, "#menu", "other.fsub");
  await write(page, "first = 1;");
  assert.deepEqual(await savedTexts(page), ["first = 1;", "start = 0;"]);
});

visit("deleting a program can be undone", async (page) => {
  await write(page, "mine = 1;");
  await page.click("#delete");
  assert.equal(await ownPrograms(page).count(), 0);
  await page.getByRole("button", { name: "Undo" }).click();
  await page.reload();
  await sees(page, "#editor", "mine = 1;");
});

visit("work that cannot be saved is not dropped in silence", async (page) => {
  await page.evaluate(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await write(page, "mine = 1;");
  await sees(page, "#banner", "not being saved");
  // Playwright declines the question whether to discard it.
  await page.selectOption("#menu", "paper/ghelli.fsub");
  assert.equal(await textOf(page, ".cm-line"), "mine = 1;");
});
