// Reads and changes git's index.

import { certain } from "../../errors.ts";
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

/**
 * Returns the files at or below `paths` that git does not track, and by default does not ignore.
 */
export async function untrackedFiles(
  git: Git,
  paths: string[],
  { evenIgnored = false } = {},
): Promise<string[]> {
  if (paths.length === 0) return [];
  const filter = evenIgnored ? [] : ["--exclude-standard"];
  const args = ["ls-files", "--others", ...filter, "-z", "--", ...literal(paths)];
  // A name that ends in a slash is another repository, which cannot be added as a file.
  return (await run(git, args)).split("\0").filter((path) => path !== "" && !path.endsWith("/"));
}

/**
 * Returns the rule that ignores each of these paths, such as `.gitignore:3:dist/`, even if git
 * tracks the file. A path that no rule ignores is left out.
 */
export async function ignoreRules(git: Git, paths: string[]): Promise<Map<string, string>> {
  if (paths.length === 0) return new Map();
  const args = ["check-ignore", "--no-index", "--verbose", "-z", "--stdin"];
  const input = nulSeparated(paths.map((path) => `./${path}`));
  const { stdout } = await attempt(git, args, { input, failsQuietly: true });
  const rows = [...stdout.matchAll(/([^\0]*)\0(\d+)\0([^\0]*)\0\.\/([^\0]*)\0/g)];
  return new Map(
    rows.filter(([, , , pattern]) => pattern?.[0] !== "!")
      .map(([, file, line, pattern, path]) => [certain(path), `${file}:${line}:${pattern}`]),
  );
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
    "--ita-invisible-in-index",
    "--no-abbrev",
    "--ignore-submodules=none",
    "-z",
    commit,
    "--",
  ]);
  const rows = [...listing.matchAll(/:(\d+) (\d+) (\w+) (\w+) \w+\0([^\0]*)\0/g)];
  return new Map(rows.map(([, oldMode, mode, oldId, id, path]) => [
    certain(path),
    { committed: `${oldMode} ${oldId}`, staged: `${mode} ${id}` },
  ]));
}

/**
 * Runs `git add` on exactly these files. Tracked files need `--update`, without which git refuses
 * one that is in an ignored folder.
 */
export async function addFiles(
  git: Git,
  paths: string[],
  how: "--all" | "--update" | "--intent-to-add",
): Promise<void> {
  if (paths.length === 0) return;
  const input = nulSeparated(literal(paths));
  await change(git, ["add", how, "--pathspec-from-file=-", "--pathspec-file-nul"], { input });
}

/** Writes these files from the index to the disk. */
export async function checkOut(git: Git, paths: string[]): Promise<void> {
  if (paths.length === 0) return;
  await change(git, ["checkout-index", "--force", "--index", "-z", "--stdin"], {
    input: nulSeparated(paths),
  });
}

/** Sets the index's entry at each path to one side of a `Difference`. */
export async function setEntries(git: Git, entries: Map<string, string>): Promise<void> {
  if (entries.size === 0) return;
  const input = nulSeparated([...entries].map(([path, entry]) => `${entry}\t${path}`));
  await change(git, ["update-index", "-z", "--index-info"], { input });
  // The new entries lack their files' times, so some git commands would take the files for
  // modified. Git repairs that by itself in time, so a failure here does not matter.
  await attempt(git, ["update-index", "-q", "--refresh"], { failsQuietly: true });
}

function nulSeparated(items: string[]): string {
  return items.map((item) => `${item}\0`).join("");
}
