// Reads and changes an index. GIT_INDEX_FILE in `git.env` chooses another index than the user's.

import { attempt, type Git, literal, run } from "../run.ts";
import { change } from "./change.ts";

/** A tracked file that differs from `HEAD`. */
export interface ChangedFile {
  path: string;
  /** The two letters of `git status --short`, which are for the index and for the work tree. */
  state: string;
}

/** With `everySubmodule`, the list includes a moved submodule that git is set to ignore. */
export async function changedFiles(git: Git, everySubmodule = false): Promise<ChangedFile[]> {
  const flags = ["--porcelain", "-z", "--untracked-files=no", "--no-renames"];
  const listing = await run(git, [
    "status",
    ...flags,
    ...everySubmodule ? ["--ignore-submodules=dirty"] : [],
  ]);
  return listing.split("\0").filter(Boolean).map((entry) => ({
    state: entry.slice(0, 2),
    path: entry.slice(3),
  }));
}

/** Returns the files at or below `paths` that git neither tracks nor ignores. */
export async function untrackedFiles(git: Git, paths: string[]): Promise<string[]> {
  if (paths.length === 0) return [];
  const args = ["ls-files", "--others", "--exclude-standard", "-z", "--", ...literal(paths)];
  // A name that ends in a slash is another repository, which cannot be added as a file.
  return (await run(git, args)).split("\0").filter((path) => path !== "" && !path.endsWith("/"));
}

/** How a file differs between a commit and an index. Each side is `MODE ID`, or zeros if absent. */
export interface Difference {
  committed: string;
  staged: string;
}

/** Returns the files in which the index differs from the commit, by their paths. */
export async function stagedSince(git: Git, commit: string): Promise<Map<string, Difference>> {
  const listing = await run(git, [
    "diff-index",
    "--cached",
    "--raw",
    "--no-abbrev",
    "--ignore-submodules=none",
    "-z",
    commit,
    "--",
  ]);
  const rows = [...listing.matchAll(/:(\d+) (\d+) (\w+) (\w+) \w+\0([^\0]*)\0/g)];
  return new Map(rows.map(([, oldMode, mode, oldId, id, path]) => [
    path,
    { committed: `${oldMode} ${oldId}`, staged: `${mode} ${id}` },
  ]));
}

/** Writes a new index to `file`, with the files of the commit. The user's index is not changed. */
export async function createIndex(git: Git, commit: string, file: string): Promise<void> {
  await change(git, [
    "read-tree",
    "--reset",
    "-i",
    "--no-recurse-submodules",
    `--index-output=${file}`,
    commit,
  ]);
}

/** Stages each of these files as it is on the disk, or its removal if it is gone. */
export async function stageFiles(git: Git, paths: string[]): Promise<void> {
  const input = paths.map((path) => `${path}\0`).join("");
  await change(git, ["update-index", "--add", "--remove", "--replace", "-z", "--stdin"], { input });
}

/** Sets the index's entry at each path to one side of a `Difference`. */
export async function setEntries(git: Git, entries: Map<string, string>): Promise<void> {
  const input = [...entries].map(([path, entry]) => `${entry}\t${path}\0`).join("");
  await change(git, ["update-index", "-z", "--index-info"], { input });
  // The new entries lack their files' times, so some git commands would take the files for
  // modified. Git repairs that by itself in time, so a failure here does not matter.
  await attempt(git, ["update-index", "-q", "--refresh"], { failsQuietly: true });
}
