// The compiler, in a worker that can be ended at any moment.

/** @import {Exchanges, Piece, Program, Reply, Work} from "./protocol.js" */
import { compilerFile, examples, workerFile } from "fsub:repository";

/** How long a request may take, unless it runs a program. */
export const CHECK_SECONDS = 20;
const UNAVAILABLE = "The compiler could not be loaded. Check the connection, and reload the page.";

const files = Object.fromEntries(examples.map(({ name, text }) => [name, text]));
/** Not streamed, since that needs a host that knows the type of a `.wasm` file. */
const compiled = fetch(compilerFile)
  .then(async (response) => WebAssembly.compile(await response.arrayBuffer()))
  .catch(() => undefined);

/** @param {Work} work @returns {Program} */
export function programOf({ name, text }) {
  return { name, text, files };
}

/**
 * @template Answer
 * @typedef {{answer: Answer} | {failure: string} | {cancelled: true}} Response
 */

export class Compiler {
  /** @type {Worker | undefined} */
  #worker;
  /** @type {{settle: (response: Response<any>) => void, hear?: (piece: Piece) => void}[]} */
  #waiting = [];
  #seconds;

  /** @param {number} seconds the time that each request is given */
  constructor(seconds) {
    this.#seconds = seconds;
  }

  /**
   * Requests are answered in order.
   * @template {keyof Exchanges} Kind
   * @param {Kind} kind @param {Exchanges[Kind][0]} request @param {(piece: Piece) => void} [hear]
   * @returns {Promise<Response<Exchanges[Kind][1]>>}
   */
  async ask(kind, request, hear) {
    /** @type {PromiseWithResolvers<Response<Exchanges[Kind][1]>>} */
    const { promise, resolve } = Promise.withResolvers();
    const entry = { settle: resolve, hear };
    this.#waiting.push(entry);
    const module = await compiled;
    if (!module) this.#end({ failure: UNAVAILABLE });
    if (!module || !this.#waiting.includes(entry)) return promise;
    (this.#worker ??= this.#start(module)).postMessage({ kind, ...request });
    const failure = `Stopped after ${this.#seconds} seconds, which is the playground's limit.`;
    const timer = setTimeout(() => this.#end({ failure }), this.#seconds * 1000);
    return promise.finally(() => clearTimeout(timer));
  }

  /** Gives up the requests that are not yet answered. */
  cancel() {
    if (this.#waiting.length > 0) this.discard();
  }

  /** Also frees the memory, which an instance never gives back. The next request gets a new one. */
  discard() {
    this.#end({ cancelled: true });
  }

  /** @param {Response<never>} response */
  #end(response) {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const { settle } of this.#waiting.splice(0)) settle(response);
  }

  /** @param {WebAssembly.Module} module */
  #start(module) {
    const worker = new Worker(workerFile);
    worker.onmessage = ({ data }) => worker === this.#worker && this.#receive(data);
    worker.onerror = () => worker === this.#worker && this.#end({ failure: UNAVAILABLE });
    worker.postMessage(module);
    return worker;
  }

  /** @param {Reply} reply */
  #receive(reply) {
    if ("piece" in reply) this.#waiting[0].hear?.(JSON.parse(reply.piece));
    else if ("answer" in reply) this.#waiting.shift()?.settle({ answer: JSON.parse(reply.answer) });
    else this.#end(reply);
  }
}
