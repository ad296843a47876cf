// A thread with one instance of the compiler. Its first message is the module; the rest are requests.

import { instantiate } from "./instance.js";

/** @type {ReturnType<typeof instantiate> | undefined} */
let instance;

addEventListener("message", async ({ data }) => {
  try {
    if (instance) (await instance)(data);
    else await (instance = instantiate(data, (reply) => postMessage(reply)));
  } catch (error) {
    postMessage({ failure: `The compiler could not start: ${error}` });
  }
});
