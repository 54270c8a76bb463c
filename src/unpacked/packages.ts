// A package in an archive has its own `.git-vsn`, so its folder is the top of its project, and it
// cannot write files above that. Some packages do declare such files. The `.git-vsn.json` at the
// archive's top lists them, and they are allowed to write anywhere in the archive. The list is kept
// at the top so that a package cannot give itself access to the folders above it.

import { nullIfExpected } from "../errors.ts";
import { host } from "../host/mod.ts";
import { inside, upward } from "../host/paths.ts";
import { strictObject } from "../text/json.ts";
import { readText } from "../text/small_file.ts";
import { STORED_FACTS } from "./names.ts";

/** Adds the list of packages to the text of the top `.git-vsn.json`. */
export function withPackages(json: string, packages: string[]): string {
  return JSON.stringify({ ...JSON.parse(json), packages }, null, 2) + "\n";
}

/**
 * Returns the top of the archive that lists this folder as a package, or else the folder itself.
 */
export async function archiveTop(dir: string): Promise<string> {
  for (const top of upward(dir).slice(1)) {
    const packages = await packagesAt(top).catch(nullIfExpected);
    const folder = dir.slice(inside(top, "").length).split(host.isWindows() ? "\\" : "/").join("/");
    if (Array.isArray(packages) && packages.includes(folder)) return top;
  }
  return dir;
}

async function packagesAt(top: string): Promise<unknown> {
  const file = inside(top, STORED_FACTS);
  return (await host.stat(file))?.isFile ? strictObject(await readText(file))?.packages : null;
}
