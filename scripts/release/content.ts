// Checks what a release would hold, as far as that can be known before anything is changed.

import { hasPreCommitHook } from "../../src/git/releasing/settings.ts";
import { isIgnored } from "../../src/git/work_tree.ts";
import {
  type Concern,
  concernsAbout,
  concernsAboutNumber,
  type Draft,
  filesWithoutVersion,
} from "../../src/release/mod.ts";
import { listedChanges, nothingAt, warnOfIgnoredFiles } from "./files.ts";
import { onWarning, statusLines, Stop, stopUnlessForced, tell } from "./output.ts";
import type { Plan } from "./plan.ts";
import type { Wishes } from "./wishes.ts";

/** Checks that the tagged commit can have the version in each declared file. */
export async function checkDeclaredFiles(draft: Draft, commits: boolean): Promise<void> {
  const [untracked] = draft.untracked;
  if (untracked) throw new Stop(`Cannot release ${draft.tag}: ${untracked}`);
  const unwritten = draft.files.filter(({ isOverlooked }) => isOverlooked || !commits);
  const paths = await filesWithoutVersion(draft, draft.start, unwritten);
  if (paths.length === 0) return;
  if (!commits) {
    const heading =
      `HEAD does not have the version ${draft.version} in these files; check out the ` +
      "commit that has it, name the version that they have, or release without --no-commit:";
    throw new Stop([heading, ...paths.map((path) => `  ${path}`)].join("\n"));
  }
  throw new Stop(
    `Git is set to overlook changes to ${
      paths[0]
    }, so the release would keep its old version; run ` +
      "git update-index --no-assume-unchanged or --no-skip-worktree on it, or widen the sparse checkout",
  );
}

/**
 * Prints the uncommitted changes that the release will take because the config file lists them
 * under `files`. It also warns of an entry there that matches no file which could be committed.
 */
export async function checkListedFiles(plan: Plan): Promise<void> {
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
  if (plan.isDryRun) await warnOfIgnoredFiles(plan);
}

/**
 * Checks the release's number, the versions that it replaces, the dependencies and the lock files.
 */
export async function checkContent(plan: Plan): Promise<void> {
  const { draft, repo, commands, commits, isDryRun } = plan;
  const replaced = commits ? draft.replaced : [];
  checkNoStepBack(replaced, plan);
  const { last } = draft.facts.earlier!;
  if (!commits && last?.commit === plan.start && last.version.stage.length === 0) {
    onWarning(`HEAD is already released as ${last.name}, so ${draft.tag} has nothing new`);
  }
  const concerns = await concernsAbout(draft, commits ? undefined : draft.start);
  // The project's commands may yet correct any concern, and a hook may update a lock file. Such a
  // concern is left to the check of the finished commit.
  const hasHook = commits && concerns.length > 0 && await hasPreCommitHook(repo);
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
    ...concernsAboutNumber(draft),
    ...replaced.map(({ message, kind }) => ({ message, stops: kind === "foreign" })),
    ...concerns.filter((concern) => !isOpen(concern)),
  ], plan);
}

export function reportConcerns(
  concerns: Pick<Concern, "message" | "stops">[],
  plan: Plan,
): void {
  for (const { message, stops } of concerns) if (!stops) onWarning(message);
  stopUnlessForced(concerns.filter(({ stops }) => stops).map(({ message }) => message), plan);
}

/**
 * Stops if the files hold an already released version that is higher than the new one, such as
 * 1.1.0 when `patch` gives 1.0.1. `--force` overrides this for a typed `1.0.1`, but not for
 * `patch`, whose user probably expects 1.1.1.
 */
export function checkNoStepBack(replaced: Draft["replaced"], { isForced, wanted }: Wishes): void {
  const later = replaced.find(({ kind }) => kind === "later_release");
  if (later && !(isForced && /\d/.test(wanted))) throw new Stop(`Cannot release: ${later.message}`);
}
