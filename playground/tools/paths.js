import { join } from "node:path";

export const ROOT = join(import.meta.dirname, "..", "..");
export const PLAYGROUND = join(ROOT, "playground");
export const SITE = join(PLAYGROUND, "site");
export const DIST = join(PLAYGROUND, "dist");
export const EXAMPLES = join(ROOT, "examples");
