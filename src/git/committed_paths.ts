// Asks git about paths in commits, for `--path`.

import { attempt, type Git, literal, refusal, run } from "./run.ts";

export interface Range {
  bottom: string | null;
  tip: string;
  paths: string[];
}

/** Returns the commits of the range that touch its paths. A commit comes before its parents. */
export async function commitsTouching(git: Git, range: Range, full: boolean): Promise<string[]> {
  const output = await run(git, [
    "rev-list",
    "--date-order",
    ...full ? ["--full-history"] : [],
    range.bottom ? `${range.bottom}..${range.tip}` : range.tip,
    "--",
    ...literal(range.paths),
  ]);
  return output.split("\n").filter(Boolean);
}

export async function pathsDiffer(git: Git, { bottom, tip, paths }: Range): Promise<boolean> {
  if (!bottom) return true;
  const args = ["diff-tree", "--name-only", "-r", "--ignore-submodules=none", bottom, tip];
  return await run(git, [...args, "--", ...literal(paths)]) !== "";
}

export function hasPath(git: Git, commit: string, path: string): Promise<boolean> {
  return listsPath(git, ["ls-tree", commit], path);
}

/** Returns whether the commit or any of its ancestors has the path. */
export function everHadPath(git: Git, commit: string, path: string): Promise<boolean> {
  return listsPath(git, ["rev-list", "--max-count=1", "--full-history", commit], path);
}

/**
 * Runs git with `args` on one path, and returns whether it prints anything. A path outside the
 * repository gives false, and not an error.
 */
async function listsPath(git: Git, args: string[], path: string): Promise<boolean> {
  const { code, stdout, stderr } = await attempt(git, [...args, "--", ...literal([path])]);
  if (code !== 0 && !stderr.includes("outside repository")) throw refusal(git, stderr);
  return stdout !== "";
}

/**
 * Returns the names in one folder of a commit. `folder` is relative to the root, and ends in a
 * slash or is empty.
 */
export async function namesIn(git: Git, commit: string, folder: string): Promise<string[]> {
  const args = ["ls-tree", "--full-tree", "--name-only", "-z", commit, "--"];
  const listing = await run(git, [...args, ...literal(folder ? [folder] : [])]);
  return listing.split("\0").map((path) => path.slice(folder.length)).filter(Boolean);
}
