// These path functions replace `node:path`, which is slow to load, in the code that prints a
// version. They do not normalise paths, so each `dir` must come from `host.realPath`.

import { host } from "./mod.ts";

/** Returns `dir` and then each folder above it, up to the root, drive or network share. */
export function upward(dir: string, windows: boolean = host.isWindows()): string[] {
  const separator = windows ? "\\" : "/";
  const root = windows ? /^(\\\\[^\\]+\\[^\\]+|[^\\]*)\\?/.exec(dir)![0] : "/";
  const names = dir.slice(root.length).split(separator).filter(Boolean);
  return [...names.map((_, i) => root + names.slice(0, names.length - i).join(separator)), root];
}

export function inside(dir: string, name: string): string {
  const separator = host.isWindows() ? "\\" : "/";
  return dir.endsWith(separator) ? dir + name : dir + separator + name;
}

export function isAbsolute(path: string): boolean {
  return (host.isWindows() ? /^([A-Za-z]:)?[\\/]/ : /^\//).test(path);
}
