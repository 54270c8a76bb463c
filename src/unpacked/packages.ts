// Lets a monorepo's package in an unpacked archive write declared files that are outside its
// folder, such as `../package-lock.json`. Normally it cannot, because the package's `.git-vsn`
// makes that folder the project's root, and git-vsn writes nothing above the root. So the
// `.git-vsn.json` in the archive's top folder lists the packages that declare such files, and those
// packages may write anywhere in the archive. The list is kept in the top folder so that a package
// cannot give itself access to the folders above it.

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
 * Returns the folder inside which the package at `dir` may write. That is the archive's top folder
 * if the `.git-vsn.json` there lists the package, and otherwise `dir` itself.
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
