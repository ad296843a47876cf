// A message under the header, which stays until it is dismissed or replaced.

import { element, make } from "../../src/inspect/page/text.js";

/** @param {"news" | "trouble"} kind @param {string} text @param {HTMLElement[]} controls */
export function showBanner(kind, text, ...controls) {
  const dismiss = button("Dismiss", () => {
    hideBanner();
    element("#menu").focus();
  });
  element("#banner").className = kind;
  element("#banner").replaceChildren(make("p", "", text), ...controls, dismiss);
}

export function hideBanner() {
  element("#banner").replaceChildren();
}

/** @param {string} label @param {() => void} action */
export function button(label, action) {
  const made = make("button", "", label);
  made.addEventListener("click", action);
  return made;
}
