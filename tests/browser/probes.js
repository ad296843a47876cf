// What the tests ask of a page.
/* exported settled, textOf, locate, isInView, topLine */

/** Waits for layout, and for the painting that layout sets off. */
async function settled() {
  for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
}

/** The text of everything that matches. @param {string} selector */
function textOf(selector) {
  return Array.from(document.querySelectorAll(selector), (each) => each.textContent).join("");
}

/** The middle of the first character of `text`. @param {string} selector @param {string} text */
function locate(selector, text) {
  const within = document.querySelector(selector);
  let offset = within?.textContent.indexOf(text) ?? -1;
  if (!within || offset < 0) throw new Error(`${selector} does not have ${text}`);
  const walker = document.createTreeWalker(within, NodeFilter.SHOW_TEXT);
  for (let node; (node = /** @type {Text | null} */ (walker.nextNode())); offset -= node.length) {
    if (offset >= node.length) continue;
    const range = new Range();
    range.setStart(node, offset);
    range.setEnd(node, offset + 1);
    const { x, y, width, height } = range.getBoundingClientRect();
    return [x + width / 2, y + height / 2];
  }
}

/** Whether the first match is scrolled into view in its pane. @param {string} selector */
function isInView(selector) {
  const found = document.querySelector(selector);
  const [box, view] = [found, found?.closest(".body")].map((each) => each?.getBoundingClientRect());
  return Boolean(box && view && view.top <= box.top && box.bottom <= view.bottom);
}

/** The first line that is wholly in view in a pane. @param {string} pane */
function topLine(pane) {
  const top = document.querySelector(`${pane} .body`)?.getBoundingClientRect().top ?? 0;
  const lines = Array.from(document.querySelectorAll(`${pane} .line`));
  return lines.find((line) => line.getBoundingClientRect().top >= top - 1)?.textContent;
}
