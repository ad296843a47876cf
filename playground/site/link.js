// Share links, as docs/playground.md defines them. Every release must open those of every earlier one.

/** @import {Work} from "./protocol.js" */
import { isWork } from "./protocol.js";

const VERSION = 1;
/** The most that a link may unpack to, since a short one could fill the memory. */
const MAX_BYTES = 4 << 20;

const DAMAGED = "This link is damaged, perhaps cut short when it was copied, and cannot be opened.";
const NEWER = "This link was made by a newer playground, and cannot be opened in this one.";
const TOO_LARGE = `A link holds at most ${MAX_BYTES >> 20} MiB, and this program is larger.`;

/** @param {Work} work @returns {Promise<{fragment: string} | {refusal: string}>} */
export async function encode({ name, text, input, arguments: words }) {
  const json = new Blob([JSON.stringify({ name, text, input, arguments: words })]);
  if (json.size > MAX_BYTES) return { refusal: TOO_LARGE };
  const packed = new Response(json.stream().pipeThrough(new CompressionStream("deflate")));
  const bytes = new Uint8Array(await packed.arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const data = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return { fragment: `#v${VERSION}=${data}` };
}

/** @param {string} fragment @returns {Promise<{work: Work} | {refusal: string}>} */
export async function decode(fragment) {
  const [, version, data] = /^#v(\d+)(?:=|%3D)(.*)$/i.exec(fragment) ?? [];
  if (Number(version) > VERSION) return { refusal: NEWER };
  if (Number(version) !== VERSION) return { refusal: DAMAGED };
  let size = 0;
  const meter = new TransformStream({
    transform(chunk, output) {
      size += chunk.length;
      if (size > MAX_BYTES) output.error();
      else output.enqueue(chunk);
    },
  });
  try {
    const binary = atob(data.replaceAll("-", "+").replaceAll("_", "/"));
    const packed = new Blob([Uint8Array.from(binary, (each) => each.charCodeAt(0))]).stream();
    const json = packed.pipeThrough(new DecompressionStream("deflate")).pipeThrough(meter);
    const work = await new Response(json).json();
    return isWork(work) ? { work } : { refusal: DAMAGED };
  } catch {
    return { refusal: size > MAX_BYTES ? TOO_LARGE : DAMAGED };
  }
}
