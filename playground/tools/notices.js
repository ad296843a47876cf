// The licences of the scripts in the site, which minifying would drop.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PLAYGROUND, ROOT } from "./paths.js";

export function notices() {
  const lock = JSON.parse(readFileSync(join(PLAYGROUND, "package-lock.json"), "utf8"));
  const bundled = Object.keys(lock.packages).filter((path) => path && !lock.packages[path].dev);
  const notice = (/** @type {string} */ path) =>
    `${path.replace("node_modules/", "")}\n\n${readFileSync(join(PLAYGROUND, path, "LICENSE"))}`;
  return [`fsub\n\n${readFileSync(join(ROOT, "LICENSE-MIT"))}`, ...bundled.map(notice)].join(
    "\n\n",
  );
}
