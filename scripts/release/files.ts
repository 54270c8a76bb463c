// Decides which of the changed files belong in the release's commit.

import { resolve } from "node:path";
import { few, quote } from "../../src/errors.ts";
import { type ChangedFile, changedFiles, untrackedFiles } from "../../src/git/releasing/index.ts";
import type { Repository } from "../../src/git/repository.ts";
import { slashedRelative } from "../../src/host/relative.ts";
import {
  type Draft,
  isLock,
  linesWithNewVersion,
  type ListedFiles,
} from "../../src/release/mod.ts";
import { onWarning, stopUnlessForced } from "./output.ts";

/** The part of a plan that says which files a release has. */
export interface Scope {
  draft: Draft;
  repo: Repository;
  listed: ListedFiles;
  isForced: boolean;
}

export function isListed({ entries }: ListedFiles, path: string): boolean {
  return entries.some(({ covers }) => covers(path));
}

/** Returns the changed and the new files among those that the config file lists under `files`. */
export async function listedChanges(scope: Scope): Promise<ChangedFile[]> {
  const { repo, listed } = scope;
  if (listed.entries.length === 0) return [];
  const changed = (await changedFiles(repo)).filter(({ path }) => isListed(listed, path));
  return [...changed, ...await listedNewFiles(scope)];
}

/** Returns the listed files that git neither tracks nor ignores. */
export async function listedNewFiles({ repo, listed }: Scope): Promise<ChangedFile[]> {
  return (await untrackedFiles(repo, listed.roots)).filter((path) => isListed(listed, path))
    .map((path) => ({ path, state: "??" }));
}

/**
 * Splits the changed files into the release's own and the others. The declared files, the listed
 * ones and those that a hook has `staged` are always its own. `isAfterTools` says that a command or
 * a hook has run, which may have updated lock files or put the new version into further files.
 * Those files then count too.
 */
export async function sortChanges(
  scope: Scope,
  isAfterTools: boolean,
  staged: string[] = [],
): Promise<{ own: string[]; others: string[] }> {
  const { repo, draft, listed } = scope;
  const own = new Set((await listedNewFiles(scope)).map(({ path }) => path));
  const known = new Set([...draft.files.map(({ path }) => path), ...staged]);
  const changed = await changedFiles(repo);
  for (const { path } of changed) if (known.has(path) || isListed(listed, path)) own.add(path);
  const edited = changed.filter(({ path, state }) =>
    isAfterTools && !own.has(path) && !state.includes("D")
  ).map(({ path }) => path);
  const others = await withoutOwnFiles(scope, edited);
  for (const path of edited) if (!others.includes(path)) own.add(path);
  return {
    own: [...own],
    others: changed.map(({ path }) => path).filter((path) => !own.has(path)),
  };
}

/**
 * Returns the `paths` that do not belong in the release's commit. A path belongs there if it is
 * declared or listed, is a lock file, or has a new line with the release's version. Pass only files
 * that changed while a command or a hook ran, or the user's own edit to a lock file would be taken.
 */
export async function withoutOwnFiles(
  { draft, listed }: Scope,
  paths: string[],
): Promise<string[]> {
  const declared = new Set(draft.files.map(({ path }) => path));
  const rest = paths.filter((path) =>
    !declared.has(path) && !isListed(listed, path) && !isLock(path)
  );
  const counts = await linesWithNewVersion(draft, rest);
  return rest.filter((path) => counts.get(path) === 0);
}

/**
 * Runs `work`, which runs the project's commands, and looks for two mistakes in what they did. They
 * may have made a file that is not listed, or have added the release to a changelog a second time,
 * because a run that failed had already added it.
 */
export async function watchingFiles(scope: Scope, work: () => Promise<void>): Promise<void> {
  const { repo, draft, listed } = scope;
  const edited = (await listedChanges(scope)).map(({ path }) => path)
    .filter((path) => !draft.files.some((file) => file.path === path));
  const [before, untracked] = [
    await linesWithNewVersion(draft, edited),
    new Set(await untrackedFiles(repo, ["."])),
  ];
  await work();
  const made = (await untrackedFiles(repo, ["."])).filter((path) =>
    !untracked.has(path) && !isListed(listed, path)
  );
  if (made.length) onWarning(notOwn(scope, made, "the commands"));
  const after = await linesWithNewVersion(draft, edited);
  const doubled = edited.filter((path) =>
    before.get(path)! > 0 && after.get(path)! > before.get(path)!
  );
  const problems = doubled.map((path) =>
    `${path} named ${draft.version} before the commands ran, and they have added it again; if an ` +
    "earlier try at this release left that text, remove it from the file"
  );
  stopUnlessForced(problems, scope);
}

/**
 * Returns the message for files that changed while `cause` ran, and that are not the release's own.
 */
export function notOwn({ draft: { project } }: Scope, paths: string[], cause: string): string {
  const entry = slashedRelative(project.settings.configFile!.dir, resolve(project.top, paths[0]));
  return `${few(paths)} changed while ${cause} ran, and the release takes only its own files; to ` +
    `include such a file, list it in the config file, as in "release": { "files": [${
      JSON.stringify(entry)
    }] }`;
}

/** Returns the warning for an entry of `files` that adds nothing to the release's commit. */
export function nothingAt(entry: string): string {
  return `the release has no file at ${
    quote(entry)
  }, which "files" lists; check the name, and that git does not ignore it`;
}
