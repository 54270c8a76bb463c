// Works with relative paths as git and the config file spell them. These functions are not in
// paths.ts, because they need `node:path`, which a call that only prints a version avoids loading.

import { isAbsolute, relative, sep } from "node:path";

/** Returns the path from the folder `from` to `to`, with forward slashes on every system. */
export function slashedRelative(from: string, to: string): string {
  return relative(from, to).split(sep).join("/");
}

/** Returns whether a relative path leads out of the folder that it starts from. */
export function isOutside(relativePath: string): boolean {
  return isAbsolute(relativePath) || relativePath.split(sep)[0] === ".." ||
    relativePath.startsWith("../");
}
