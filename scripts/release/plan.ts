// Works out a release, and stops for any problem that can be found before anything is changed.

import { resolve } from "node:path";
import { nullIfExpected } from "../../src/errors.ts";
import { operationInProgress } from "../../src/git/operations.ts";
import { type ChangedFile, changedFiles } from "../../src/git/releasing/index.ts";
import { readHead, readRef } from "../../src/git/releasing/objects.ts";
import { planPush, type PushPlan } from "../../src/git/releasing/push.ts";
import { checkIdentity, gitPath, hasPreCommitHook } from "../../src/git/releasing/settings.ts";
import type { Repository } from "../../src/git/repository.ts";
import { isIgnored, listSubmodules } from "../../src/git/work_tree.ts";
import {
  checkSubmodules,
  type Concern,
  concernsAbout,
  type Draft,
  draftRelease,
  filesThatUndoChanges,
  filesWithoutVersion,
  isLock,
  type ListedFiles,
  listedFiles,
  type ReleasedProject,
} from "../../src/release/mod.ts";
import { checkRoomFor } from "./archive.ts";
import { filledIn, planCommands } from "./commands.ts";
import { isListed, listedChanges, nothingAt } from "./files.ts";
import { commandLine, onWarning, statusLines, Stop, stopUnlessForced, tell } from "./output.ts";
import { waitForIndex } from "./staging.ts";

/** What the command line asks for. */
export interface Wishes {
  wanted: string;
  message?: string;
  outDir?: string;
  isDryRun: boolean;
  isForced: boolean;
}

export interface Plan extends Wishes {
  draft: Draft;
  repo: Repository;
  /** The full ref name of the branch that the release is made on. */
  branch: string;
  /** The commit at which that branch stood when the script began. */
  start: string;
  tag: string;
  message: string;
  commands: string[][];
  listed: ListedFiles;
  push: PushPlan;
  /** The absolute path that the archive will have. */
  archive: string;
}

export async function planRelease(project: ReleasedProject, wishes: Wishes): Promise<Plan> {
  const { repo } = project;
  await checkNothingInProgress(repo);
  const { branch, commit: start } = await readHead(repo);
  if (!branch) throw new Stop("HEAD is detached; check out the branch to release");
  if (!start) throw new Stop("This branch has no commits; commit the project first");
  const listed = listedFiles(project);
  await checkUnmodified(project, listed);
  await checkIdentity(repo);
  await waitForIndex(await gitPath(repo, "index"));

  const draft = await draftRelease(project, start);
  const { tag } = draft;
  const push = await planPush(repo, branch, tag);
  if (push.behind) {
    throw new Stop(`${shortName(branch)} is behind ${push.behind}; run git pull first`);
  }
  if (await readRef(repo, `refs/tags/${tag}`)) {
    throw new Stop(`${tag} exists; name another release`);
  }
  await checkDeclaredFiles(draft);
  await checkSubmodules(draft);
  const archive = resolve(wishes.outDir ?? ".", `${draft.archiveName}.tar.gz`);
  await checkRoomFor(archive, project);
  const message = wishes.message
    ? filledIn(wishes.message, draft, "--message")
    : draft.defaultMessage;
  const commands = await planCommands(draft, wishes.isDryRun);
  const plan = {
    ...wishes,
    draft,
    repo,
    branch,
    start,
    tag,
    message,
    commands,
    listed,
    push,
    archive,
  };
  await checkContent(plan);
  await checkListedFiles(plan);
  return plan;
}

/** Returns the commands that publish the release. */
export function pushCommands({ push: { remote, refspecs } }: Plan): string[] {
  const push = commandLine(["git", "push", "--atomic", remote ?? "origin", ...refspecs]);
  return remote ? [push] : ["git remote add origin URL", push];
}

export function shortName(ref: string): string {
  return ref.replace(/^refs\/\w+\//, "");
}

export async function checkNothingInProgress(repo: Repository): Promise<void> {
  const command = await operationInProgress(repo);
  if (command) throw new Stop(`A git ${command} is in progress; finish it or abort it first`);
}

/** Matches the state of a file that has a conflict. */
const UNMERGED = /U|AA|DD/;

async function checkUnmodified(project: ReleasedProject, listed: ListedFiles): Promise<void> {
  const unlisted = async (everySubmodule: boolean): Promise<ChangedFile[]> =>
    (await changedFiles(project.repo, everySubmodule))
      .filter(({ path, state }) => UNMERGED.test(state) || !isListed(listed, path));
  let modified = await unlisted(false);
  if (modified.length === 0) modified = await unlisted(true);
  if (modified.length === 0) return;
  const submodules = await listSubmodules(project.repo, "HEAD");
  const moved = modified.filter(({ path }) => submodules.has(path));
  if (moved.length) {
    const remedy =
      "commit the change, or undo it inside the submodule and with git submodule update";
    throw new Stop([`These submodules are modified; ${remedy}:`, ...statusLines(moved)].join("\n"));
  }
  const remedy = remedyFor(
    modified,
    await filesThatUndoChanges(project).catch(nullIfExpected) ?? new Map(),
  );
  throw new Stop([`These files are modified; ${remedy}:`, ...statusLines(modified)].join("\n"));
}

/**
 * Returns the advice for files that are modified before a release. `undone` has the files that
 * `--undo` would change, each with whether that file would then equal the commit.
 */
function remedyFor(modified: ChangedFile[], undone: Map<string, boolean>): string {
  const paths = modified.map(({ path }) => path);
  if (paths.every((path) => undone.get(path))) {
    return "they differ only in a written version, so run git-vsn write --undo";
  }
  const first = paths.some((path) => undone.has(path))
    ? ", after taking back the written versions with git-vsn write --undo"
    : "";
  const listable = paths.some(isLock) ? "a lock file" : "a changelog";
  return `commit or restore them${first}. To make a file such as ${listable} part of the release's ` +
    'commit, list it in the config file, as in "release": { "files": ["NAME"] }';
}

async function checkDeclaredFiles(draft: Draft): Promise<void> {
  const [untracked] = draft.untracked;
  if (untracked) throw new Stop(`Cannot release ${draft.tag}: ${untracked}`);
  const overlooked = draft.files.filter(({ isOverlooked }) => isOverlooked);
  const [path] = await filesWithoutVersion(draft, draft.start, overlooked);
  if (!path) return;
  throw new Stop(
    `Git is set to overlook changes to ${path}, so the release would keep its old version; run ` +
      "git update-index --no-assume-unchanged or --no-skip-worktree on it, or widen the sparse checkout",
  );
}

/**
 * Prints the uncommitted changes that the release will take because the config file lists them
 * under `files`. It also warns of an entry there that matches no file which could be committed.
 */
async function checkListedFiles(plan: Plan): Promise<void> {
  const { draft, repo, listed, commands } = plan;
  const changes = await listedChanges(plan);
  if (changes.length) {
    tell('these changes go into the release, because "files" lists them:', statusLines(changes));
  }
  const paths = [...draft.start.entries.keys(), ...changes.map(({ path }) => path)];
  for (const { text, path, covers } of listed.entries) {
    if (paths.some(covers)) continue;
    const isHopeless = commands.length === 0 || await isIgnored(repo, path) ||
      await isIgnored(repo, `${path}/`);
    if (isHopeless) onWarning(nothingAt(text));
  }
}

/** Checks the versions that are replaced, the dependencies and the lock files. */
async function checkContent(plan: Plan): Promise<void> {
  const { draft, repo, commands, isDryRun } = plan;
  const concerns = await concernsAbout(draft);
  // The project's commands may yet correct any concern, and a hook may update a lock file. Such a
  // concern is left to the check of the finished commit.
  const hasHook = concerns.length > 0 && await hasPreCommitHook(repo);
  const isOpen = ({ kind }: Concern): boolean =>
    commands.length > 0 || (kind === "lock" && hasHook);
  const open = concerns.filter((concern) => isOpen(concern) && concern.stops);
  if (isDryRun && open.length) {
    const fixer = commands.length ? "the commands" : "the pre-commit hook";
    tell(
      `the release relies on ${fixer} to update the following, and will check the result:`,
      open.map(({ place }) => place),
    );
  }
  reportConcerns([
    ...draft.replaced.map(({ message, isOlderRelease }) => ({ message, stops: !isOlderRelease })),
    ...concerns.filter((concern) => !isOpen(concern)),
  ], plan);
}

export function reportConcerns(
  concerns: Pick<Concern, "message" | "stops">[],
  wishes: Wishes,
): void {
  for (const { message, stops } of concerns) if (!stops) onWarning(message);
  stopUnlessForced(concerns.filter(({ stops }) => stops).map(({ message }) => message), wishes);
}
