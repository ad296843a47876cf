// One instance of the compiler's module. `playground/wasm` is the other side.

/** @import {Reply} from "./protocol.js" */

const TOO_DEEP =
  "This is nested too deeply for the browser's stack. The fsub command allows much more.";
const TOO_LARGE = "The compiler ran out of memory. The fsub command allows much more.";

/**
 * Gives a function that serves a request. After a failure it must not be called again.
 * @param {WebAssembly.Module} module @param {(reply: Reply) => void} reply
 */
export async function instantiate(module, reply) {
  let request = new Uint8Array();
  /** @type {string | undefined} */
  let fault;
  const decoder = new TextDecoder();
  /** @param {(text: string) => void} use @returns {(start: number, length: number) => void} */
  const reading = (use) => (start, length) =>
    use(decoder.decode(new Uint8Array(memory.buffer, start, length)));
  const host = {
    request: (/** @type {number} */ start) => new Uint8Array(memory.buffer).set(request, start),
    piece: reading((piece) => reply({ piece })),
    answer: reading((answer) => reply({ answer })),
    fault: reading((text) => (fault = `This is a fault in fsub; please report it. ${text}`)),
  };
  const { exports } = await WebAssembly.instantiate(module, { host });
  const memory = /** @type {WebAssembly.Memory} */ (exports.memory);
  const serve = /** @type {(length: number) => void} */ (exports.serve);

  return (/** @type {object} */ message) => {
    request = new TextEncoder().encode(JSON.stringify(message, wellFormed));
    try {
      serve(request.length);
    } catch (error) {
      fault ??= explain(String(error));
    }
    if (fault) reply({ failure: fault });
  };
}

/** Rust has no text with half a surrogate pair. @param {string} _ @param {unknown} value */
function wellFormed(_, value) {
  return typeof value === "string" ? value.toWellFormed() : value;
}

/** Rust aborts without a panic only when it has no memory. @param {string} error */
function explain(error) {
  if (/call stack|recursion/i.test(error)) return TOO_DEEP;
  return /unreachable/i.test(error) ? TOO_LARGE : `The compiler stopped: ${error}`;
}
