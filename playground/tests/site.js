// The built site, served from a folder below the root, and a visitor to it in headless Chromium.

/** @import {Browser, BrowserContextOptions, Page} from "playwright-core" */
/** @import {AddressInfo} from "node:net" */
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { basename, delimiter, extname, join } from "node:path";
import { after, before, test } from "node:test";
import { deflateSync } from "node:zlib";
import { chromium } from "playwright-core";
import { DIST } from "../tools/paths.js";

/** @type {Record<string, string>} A plain host may not know WebAssembly's type. */
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
export const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };

const server = createServer(({ url = "" }, response) => {
  const file = join(DIST, url.endsWith("/") ? "index.html" : basename(url));
  if (!url.startsWith("/course/") || !existsSync(file)) return void response.writeHead(404).end();
  response.writeHead(200, { "content-type": TYPES[extname(file)] ?? "application/octet-stream" });
  response.end(readFileSync(file));
});
/** @type {Browser} */
let browser;

before(async () => {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  const executablePath = folders.map((folder) => join(folder, "chromium")).find(existsSync);
  assert(executablePath, "these tests need chromium on the PATH");
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  await once(server.listen(0, "127.0.0.1"), "listening");
});

after(async () => {
  await browser?.close();
  server.close();
});

export function address(fragment = "") {
  return `http://127.0.0.1:${/** @type {AddressInfo} */ (server.address()).port}/course/${fragment}`;
}

/** A fragment that is made as the manual says, without the site's code. @param {object} work */
export function linkTo(work) {
  const json = JSON.stringify({ name: "a.fsub", text: "", input: "", arguments: [], ...work });
  return `#v1=${deflateSync(json).toString("base64url")}`;
}

/**
 * A test with a new visitor. An exception that the page does not catch fails it.
 * @param {string} name @param {(page: Page) => Promise<void>} steps
 * @param {BrowserContextOptions} [options]
 */
export function visit(name, steps, options) {
  test(name, { timeout: 300_000 }, async (running) => {
    const context = await browser.newContext(options);
    running.after(() => context.close());
    context.setDefaultTimeout(Number(process.env.PATIENCE ?? 60) * 1000);
    /** @type {Error[]} */
    const errors = [];
    context.on("weberror", (event) => errors.push(event.error()));
    const page = await context.newPage();
    await page.goto(address());
    await sees(page, "#verdict", "No errors");
    await steps(page);
    assert.deepEqual(errors, []);
  });
}

/** Waits for `text`. @param {Page} page @param {string} selector @param {string | RegExp} text */
export async function sees(page, selector, text) {
  try {
    await page.locator(selector).filter({ hasText: text }).first().waitFor();
  } catch {
    const found = await page.locator(selector).allTextContents();
    assert.fail(`${selector} does not show ${text}, but ${JSON.stringify(found).slice(0, 999)}`);
  }
}

/** @param {Page} page @param {string} selector */
export async function textOf(page, selector) {
  return (await page.locator(selector).allTextContents()).join("");
}

/** Pastes over the program. @param {Page} page @param {string} text */
export async function write(page, text) {
  await page.locator(".cm-content").press("ControlOrMeta+a");
  await page.locator(".cm-content").evaluate((editor, pasted) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", pasted);
    editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, text);
}

/** Runs the program to its end, and gives its output. @param {Page} page */
export async function run(page, ending = "Finished") {
  await page.click("#run");
  await sees(page, "#output .about", /\.$/);
  const [status, output] = [
    await textOf(page, "#output .about"),
    await textOf(page, "#output .body"),
  ];
  assert(status.includes(ending), `${status} ${output.slice(0, 999)}`);
  return output;
}
