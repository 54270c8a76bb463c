// Makes the release's commit from the release's own files, and removes it again in a rollback.

import { few } from "../../src/errors.ts";
import { listTree } from "../../src/git/archive.ts";
import { descendsFrom } from "../../src/git/history.ts";
import { changedFiles, stagedSince } from "../../src/git/releasing/index.ts";
import {
  commitIndex,
  commitsLabelled,
  type LoggedCommit,
  moveRef,
  oneLine,
  readHead,
  readRef,
  refsContaining,
} from "../../src/git/releasing/objects.ts";
import { concernsAbout, filesWithoutVersion } from "../../src/release/mod.ts";
import { nothingAt, notOwn, sortChanges } from "./files.ts";
import { commandLine, onWarning, Stop, stopUnlessForced, tell } from "./output.ts";
import { checkNothingInProgress, type Plan, reportConcerns, shortName } from "./plan.ts";
import { Rollback } from "./rollback.ts";
import { Staging } from "./staging.ts";

/** Returns the id of the commit, once it is checked. */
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
  const findOwn = (): Promise<LoggedCommit | null> => ownCommit(plan, label, status === 0);
  rollback.add(
    "remove the release's commit, if it was made, so look for it in git log",
    async () => {
      const commit = await findOwn();
      return commit ? await removeCommit(plan, commit, label) : undefined;
    },
  );
  /** Returns whether a hook has staged anything. */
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
  return await checked(plan, await findOwn());
}

/** Stops the release if the user or a program has switched branches, committed or begun a merge. */
export async function checkUnmoved({ repo, branch, start }: Plan): Promise<void> {
  await checkNothingInProgress(repo);
  const head = await readHead(repo);
  if (head.branch === branch && head.commit === start) return;
  throw new Stop(head.branch === branch ? hasMoved(branch) : isLeft(branch));
}

function hasMoved(branch: string): string {
  return `The branch ${shortName(branch)} was changed while the release ran; run the release again`;
}

function isLeft(branch: string): string {
  return `The branch ${
    shortName(branch)
  } is no longer checked out; switch back to it, and run the release again`;
}

/**
 * Finds the commit that the script made. A hook's commits have the same label in the reflog, so the
 * message tells them apart. If a hook has rewritten the message, only git's success proves it ours.
 */
async function ownCommit(
  plan: Plan,
  label: string,
  hasSucceeded: boolean,
): Promise<LoggedCommit | null> {
  const logged = await commitsLabelled(plan.repo, "HEAD", label);
  const subject = oneLine(plan.message.trim().split("\n")[0]);
  const first = logged.find((commit) => commit.subject.includes(subject)) ??
    logged.find(({ parents }) => hasSucceeded && parents[0] === plan.start);
  if (!first) return null;
  // If a post-commit hook has amended the commit, the amended one takes its place on the branch.
  const amended = logged.slice(logged.indexOf(first) + 1).findLast(({ parents }) =>
    parents[0] === first.parents[0]
  );
  return amended && await isOnReleasedBranch(plan, amended.id) ? amended : first;
}

export async function isOnReleasedBranch({ repo, branch }: Plan, commit: string): Promise<boolean> {
  const tip = await readRef(repo, branch);
  return tip !== null && await descendsFrom(repo, tip.id, commit);
}

async function checked(plan: Plan, commit: LoggedCommit | null): Promise<string> {
  const { draft, branch, start, listed } = plan;
  if (commit?.parents.join() !== start || !await isOnReleasedBranch(plan, commit.id)) {
    throw new Stop(
      (await readHead(plan.repo)).branch === branch ? hasMoved(branch) : isLeft(branch),
    );
  }
  const without = await filesWithoutVersion(draft, commit.id);
  if (without.length) {
    throw new Stop(
      `The commit does not have the version ${draft.version} in ${
        few(without)
      }; look for a hook, ` +
        "a command or a filter that changes the version",
    );
  }
  reportConcerns(await concernsAbout(draft, commit.id), plan);
  if (listed.entries.length) {
    const paths = [...(await listTree(plan.repo, commit.id)).keys(), ...draft.start.entries.keys()];
    for (const { text, covers } of listed.entries) {
      if (!paths.some(covers)) onWarning(nothingAt(text));
    }
  }
  return commit.id;
}

/**
 * Moves the branch that got the commit back by that one commit. If anything else builds on the
 * commit, it stays, and the result says so.
 */
async function removeCommit(
  plan: Plan,
  { id, parents }: LoggedCommit,
  label: string,
): Promise<string | void> {
  const { repo } = plan;
  const holders = await refsContaining(repo, id);
  const head = await readHead(repo);
  if (!head.branch && head.commit && await descendsFrom(repo, head.commit, id)) {
    holders.set("HEAD", head.commit);
  }
  if (holders.size === 0) return;
  const [[ref, tip]] = holders;
  const isOnlyOurs = holders.size === 1 && tip === id && !ref.startsWith("refs/tags/") &&
    (await commitsLabelled(repo, ref, label)).some((commit) => commit.id === id);
  if (isOnlyOurs) return await moveRef(repo, ref, id, parents[0]);
  const short = id.slice(0, 10);
  const names = few([...holders.keys()].map(shortName));
  return `The release's commit ${short} stays, because someone else has built on it or named it (it is in ${names}). ` +
    `To undo it, run git revert ${short}. ${
      howToFinish(plan, holders.has(`refs/tags/${plan.tag}`))
    }`;
}

function howToFinish({ tag, branch }: Plan, isTagged: boolean): string {
  const again = `${commandLine(["git-vsn-release", tag])} on ${shortName(branch)}`;
  if (!isTagged) return `To finish the release, with any later commits, run ${again}.`;
  const archive = commandLine([
    "git-vsn",
    "archive",
    "--submodules",
    "--allow-unpushed",
    "--rev",
    tag,
  ]);
  return `To finish the release with the tag ${tag} as it is, run ${archive}, and push the branch and the tag.`;
}
