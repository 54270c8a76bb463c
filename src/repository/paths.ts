// Compares the paths given to `--path` and `--ignore-modified` with the paths that git reports.
// This file is imported on demand, because `node:path` is slow to load.

import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { namesIn } from "../git/committed_paths.ts";
import type { Repository } from "../git/repository.ts";
import type { Change } from "../git/work_tree.ts";
import { host } from "../host/mod.ts";

/** Returns the changes that are not at or under any of the paths of `--ignore-modified`. */
export async function changesOutside(
  { dir, root }: Pick<Repository, "dir" | "root">,
  changes: Change[],
  paths: string[],
): Promise<Change[]> {
  const ignored = await Promise.all(paths.map((path) => onDisk(resolve(dir, path))));
  const outside = [];
  for (const change of changes) {
    const path = await onDisk(join(root!, change.path));
    if (!ignored.some((folder) => isAtOrUnder(path, folder))) outside.push(change);
  }
  return outside;
}

/**
 * Returns a `--path` value as the commit spells it. On a file system that ignores case or Unicode
 * form, the user may type `SRC` for `src`. The result is absolute, or null if the commit has no
 * such path.
 */
export async function asCommitted(
  repo: Repository,
  commit: string,
  path: string,
): Promise<string | null> {
  const { dir, root } = repo;
  const wanted = await onDisk(resolve(dir, path));
  if (!root || !isAtOrUnder(wanted, root)) return null;
  const fold = (name: string): string => name.normalize().toLowerCase();
  let found = "";
  for (const name of relative(root, wanted).split(sep)) {
    const names = await namesIn(repo, commit, found && `${found}/`);
    const match = names.includes(name) ? name : names.find((other) => fold(other) === fold(name));
    if (match === undefined) return null;
    found = found ? `${found}/${match}` : match;
  }
  const committed = join(root, found);
  return await onDisk(committed) === wanted ? committed : null;
}

/**
 * Returns the real path of the folders in `path`, with their case as it is on the disk. A file's
 * name, and any part that does not exist, is kept as it was given.
 */
async function onDisk(path: string): Promise<string> {
  if ((await host.stat(path))?.isDirectory) return host.realPath(path);
  return dirname(path) === path ? path : join(await onDisk(dirname(path)), basename(path));
}

function isAtOrUnder(path: string, folder: string): boolean {
  const relativePath = relative(folder, path);
  return relativePath.split(sep)[0] !== ".." && !isAbsolute(relativePath);
}
