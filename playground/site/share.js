// The Share button.

/** @import {Work} from "./protocol.js" */
import { make } from "../../src/inspect/page/text.js";
import { showBanner } from "./banner.js";
import { encode } from "./link.js";

/** @param {Work} work */
export async function share(work) {
  const link = await encode(work);
  if ("refusal" in link) return showBanner("trouble", link.refusal);
  const field = make("input", "");
  field.value = new URL(link.fragment, location.href).href;
  field.readOnly = true;
  field.ariaLabel = "Link to this program";
  try {
    await navigator.clipboard.writeText(field.value);
    showBanner("news", "Link copied.", field);
  } catch {
    // The clipboard needs HTTPS, and the visitor's leave.
    showBanner("news", "Copy this link.", field);
  }
  field.focus();
  field.select();
}
