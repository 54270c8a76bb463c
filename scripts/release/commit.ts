// Makes the release's commit from the release's own files, and checks it.

import { few } from "../../src/errors.ts";
import { changedFiles, stagedSince } from "../../src/git/releasing/index.ts";
import { commitIndex, type LoggedCommit, readHead } from "../../src/git/releasing/objects.ts";
import { concernsAbout, filesWithoutVersion, openCommit } from "../../src/release/mod.ts";
import { nothingAt, notOwn, sortChanges } from "./files.ts";
import { onWarning, Stop, stopUnlessForced, tell } from "./output.ts";
import { commitToTag, isOnReleasedBranch, ownCommit, removeCommit } from "./own_commit.ts";
import { checkNothingInProgress, type Plan, reportConcerns, shortName } from "./plan.ts";
import { Rollback } from "./rollback.ts";
import { Staging } from "./staging.ts";

/** Stages and commits the release's files, checks the commit, and returns its id. */
export async function commitRelease(
  plan: Plan,
  staging: Staging,
  rollback: Rollback,
  signal: AbortSignal,
): Promise<string> {
  const hasCommands = plan.commands.length > 0;
  const { own, others } = await sortChanges(plan, hasCommands);
  if (hasCommands && others.length) stopUnlessForced([notOwn(plan, others, "the commands")], plan);
  await staging.open();
  rollback.add(
    "unstage the release's files, so run git restore --staged on them",
    () => staging.takeBack(),
  );

  const label = `commit (release ${crypto.randomUUID().slice(0, 8)})`;
  let status: number | null = null;
  rollback.add(
    "remove the release's commit, if it was made, so look for it in git log",
    async () => {
      const commit = await ownCommit(plan, label, status === 0);
      return commit ? await removeCommit(plan, commit, label) : undefined;
    },
  );
  /** Tries the commit once, and returns whether a hook has staged anything. */
  const attempt = async (files: string[]): Promise<boolean> => {
    await staging.add(files);
    await checkUnmoved(plan);
    status = await commitIndex(staging.own, plan.message, label, signal);
    return await staging.copyToUsersIndex();
  };

  const hasStaged = await attempt(own);
  // Some hooks update a file, such as a lock file, and then fail so that the user can add it. So
  // the commit is tried once more if it failed and files have changed.
  if (status) {
    await checkUnmoved(plan);
    const unstaged = (await changedFiles(staging.own)).filter(({ state }) => state[1] !== " ");
    if (!hasStaged && unstaged.length === 0) throw new Stop("git commit failed");
    const { own, others } = await sortChanges(plan, true, [
      ...(await stagedSince(staging.own, plan.start)).keys(),
    ]);
    tell(
      "files changed while a hook ran, so the commit is tried again with those that are the release's own",
    );
    await attempt(own);
    if (status && others.length) {
      throw new Stop(`git commit failed again, and ${notOwn(plan, others, "the hook")}`);
    }
  }
  if (status !== 0) throw new Stop("git commit failed");
  return await checked(plan, await commitToTag(plan, label));
}

/** Stops the release if the user or a program has switched branches, committed or begun a merge. */
export async function checkUnmoved({ repo, branch, start }: Plan): Promise<void> {
  await checkNothingInProgress(repo);
  const head = await readHead(repo);
  if (head.branch === branch && head.commit === start) return;
  throw movedError(branch, head.branch);
}

/** Returns the error for a branch that has moved, or that is no longer the `current` one. */
function movedError(branch: string, current: string | null): Stop {
  const rest = current === branch
    ? "was changed while the release ran; run the release again"
    : "is no longer checked out; switch back to it, and run the release again";
  return new Stop(`The branch ${shortName(branch)} ${rest}`);
}

/** Checks the commit's place and content, and returns its id. */
async function checked(plan: Plan, commit: LoggedCommit | null): Promise<string> {
  const { draft, branch, start, listed } = plan;
  if (commit?.parents.join() !== start || !await isOnReleasedBranch(plan, commit.id)) {
    throw movedError(branch, (await readHead(plan.repo)).branch);
  }
  const released = await openCommit(draft, commit.id);
  const without = await filesWithoutVersion(draft, released);
  if (without.length) {
    throw new Stop(
      `The commit does not have the version ${draft.version} in ${few(without)}; ` +
        "look for a hook, a command or a filter that changes the version",
    );
  }
  reportConcerns(await concernsAbout(draft, released), plan);
  if (listed.entries.length) {
    const paths = [...released.entries.keys(), ...draft.start.entries.keys()];
    for (const { text, covers } of listed.entries) {
      if (!paths.some(covers)) onWarning(nothingAt(text));
    }
  }
  return commit.id;
}
