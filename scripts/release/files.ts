// Asks git which files have changed, and speaks of those that the release leaves out.

import { lstat } from "node:fs/promises";
import { resolve } from "node:path";
import { certain, few, nullIfAbsent, quote } from "../../src/errors.ts";
import {
  type ChangedFile,
  changedFiles,
  ignoreRules,
  untrackedFiles,
} from "../../src/git/releasing/index.ts";
import { slashedRelative } from "../../src/host/relative.ts";
import { isDeclared, isListed, linesWithNewVersion, ownAmong } from "../../src/release/mod.ts";
import { commandLine, onWarning, statusLines, stopUnlessForced, tell } from "./output.ts";
import type { Plan } from "./plan.ts";

/** Returns the tracked files that have changed, and the new files that `files` lists. */
async function allChanges({ repo, listed }: Plan): Promise<ChangedFile[]> {
  const added = (await untrackedFiles(repo, listed.roots)).filter((path) => isListed(listed, path));
  return [...await changedFiles(repo), ...added.map((path) => ({ path, state: "??" }))];
}

/** Returns the changed and the new files among those that the config file lists under `files`. */
export async function listedChanges(plan: Plan): Promise<ChangedFile[]> {
  if (plan.listed.entries.length === 0) return [];
  return (await allChanges(plan)).filter(({ path }) => isListed(plan.listed, path));
}

/** Splits the changes into the release's own and the others. */
export async function sortChanges(
  plan: Plan,
  isAfterTools: boolean,
): Promise<{ own: ChangedFile[]; others: ChangedFile[] }> {
  const changes = await allChanges(plan);
  const own = await ownAmong(plan, pathsOf(changes), isAfterTools);
  return {
    own: changes.filter(({ path }) => own.has(path)),
    others: changes.filter(({ path }) => !own.has(path)),
  };
}

/** Lists the changes that remain in the work tree once the release is made or taken back. */
export async function tellChangesLeft(plan: Plan, isMade: boolean): Promise<void> {
  const left = await allChanges(plan);
  if (left.length === 0) return;
  if (isMade) return tell("warning: these changes are not in the release:", statusLines(left));
  tell("these files are left modified:", statusLines(left));
  // A tool such as towncrier moves the text of news files into the changelog, and deletes them. The
  // changelog has been put back, so a second try without those files would release none of the
  // news.
  const deleted = left.filter(({ path, state }) =>
    state.includes("D") && !isListed(plan.listed, path)
  );
  if (deleted.length === 0) return;
  tell("if a command has deleted files that it needs, bring them back before you try again:", [
    commandLine(["git", "checkout", "HEAD", "--", ...deleted.map(({ path }) => `:/${path}`)]),
  ]);
}

export function pathsOf(files: ChangedFile[]): string[] {
  return [...new Set(files.map(({ path }) => path))];
}

/**
 * Runs `work`, which runs the project's commands, and looks for two mistakes in what they did. They
 * may have made a file that is not listed, or have added the release to a changelog in which the
 * user had already put it.
 */
export async function watchingFiles(plan: Plan, work: () => Promise<void>): Promise<void> {
  const { repo, draft, listed } = plan;
  const edited = pathsOf(await listedChanges(plan)).filter((path) => !isDeclared(draft, path));
  const [before, untracked] = [
    await linesWithNewVersion(draft, edited),
    new Set(await untrackedFiles(repo, ["."])),
  ];
  await work().finally(() => warnOfLostFiles(plan, untracked));
  const made = (await untrackedFiles(repo, ["."])).filter((path) =>
    !untracked.has(path) && !isListed(listed, path)
  );
  if (made.length) onWarning(notOwn(plan, made, "the commands"));
  const after = await linesWithNewVersion(draft, edited);
  const doubled = edited.filter((path) =>
    before.get(path)! > 0 && after.get(path)! > before.get(path)!
  );
  const problems = doubled.map((path) =>
    `${path} named ${draft.version} before the commands ran, and they have added it again; if an ` +
    "earlier try at this release left that text, remove it from the file"
  );
  stopUnlessForced(problems, plan);
}

/**
 * Warns if the commands have deleted any of these `untracked` files, which no rollback can restore.
 */
async function warnOfLostFiles({ repo, listed }: Plan, untracked: Set<string>): Promise<void> {
  const lost = [];
  for (const path of untracked) {
    if (isListed(listed, path)) continue;
    if (!await lstat(resolve(repo.root!, path)).catch(nullIfAbsent)) lost.push(path);
  }
  if (lost.length === 0) return;
  onWarning(
    `${
      few(lost)
    } vanished while the commands ran. If the release fails, the script cannot put back ` +
      'a file that git does not track and "files" does not list',
  );
}

/**
 * Warns of a new listed file that git leaves out because of a rule which also matches committed
 * files. For example, `.gitignore` has `dist/`, someone added that folder with `git add --force`,
 * and a build has now made `dist/chunk-2.js`.
 */
export async function warnOfIgnoredFiles({ repo, draft: { start }, listed }: Plan): Promise<void> {
  const committed = start.files().filter((path) => isListed(listed, path));
  const overridden = new Set((await ignoreRules(repo, committed)).values());
  if (overridden.size === 0) return;
  const added = (await untrackedFiles(repo, listed.roots, { evenIgnored: true }))
    .filter((path) => isListed(listed, path) && !start.entries.has(path));
  const left = [...await ignoreRules(repo, added)].filter(([, rule]) => overridden.has(rule));
  const [, rule] = left[0] ?? [];
  if (!rule) return;
  onWarning(
    `the release leaves out ${few(left.map(([path]) => path))}, because git ignores new files ` +
      `there (${rule}), although it tracks older ones; remove that rule, or end "run" with a ` +
      'command such as ["git", "add", "--force", "dist"]',
  );
}

/**
 * Returns the message for files that changed while `cause` ran, and that are not the release's own.
 */
export function notOwn({ draft: { project } }: Plan, paths: string[], cause: string): string {
  const first = resolve(project.top, certain(paths[0]));
  const entry = slashedRelative(project.settings.configFile!.dir, first);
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
