// Finds the script's own commit among any others that were made meanwhile, and removes it again.

import { few } from "../../src/errors.ts";
import { descendsFrom } from "../../src/git/history.ts";
import {
  commitsLabelled,
  filesBetween,
  type LoggedCommit,
  moveRef,
  oneLine,
  readHead,
  readRef,
  refsContaining,
} from "../../src/git/releasing/objects.ts";
import { notOwn, withoutOwnFiles } from "./files.ts";
import { commandLine, Stop } from "./output.ts";
import { type Plan, shortName } from "./plan.ts";

/**
 * Finds the commit that the script made. The script has git write the unique text `label` into the
 * reflog, but a hook's commits get that text too. So this function looks among those commits for
 * the release's message. If none has it, a hook may have rewritten the message. In that case, and
 * if `git commit` has succeeded, it takes the commit whose parent is `plan.start`.
 */
export async function ownCommit(
  plan: Plan,
  label: string,
  hasSucceeded: boolean,
): Promise<LoggedCommit | null> {
  return ownAmong(plan, await commitsLabelled(plan.repo, "HEAD", label), hasSucceeded);
}

function ownAmong(plan: Plan, logged: LoggedCommit[], hasSucceeded: boolean): LoggedCommit | null {
  const subject = oneLine(plan.message.trim().split("\n")[0]);
  return logged.find((commit) => commit.subject.includes(subject)) ??
    logged.find(({ parents }) => hasSucceeded && parents[0] === plan.start) ?? null;
}

/**
 * Finds the commit to tag, once `git commit` has succeeded. That is the script's commit, or the
 * amended one if a post-commit hook has amended it. This function stops the release if the hook has
 * added a file that is not one of the release's own.
 */
export async function commitToTag(plan: Plan, label: string): Promise<LoggedCommit | null> {
  const logged = await commitsLabelled(plan.repo, "HEAD", label);
  const own = ownAmong(plan, logged, true);
  if (!own) return null;
  const amended = logged.findLast(({ id, parents }) => id !== own.id && parents[0] === plan.start);
  if (!amended || !await isOnReleasedBranch(plan, amended.id)) return own;
  const others = await withoutOwnFiles(plan, await filesBetween(plan.repo, own.id, amended.id));
  if (others.length) throw new Stop(notOwn(plan, others, "the post-commit hook"));
  return amended;
}

export async function isOnReleasedBranch({ repo, branch }: Plan, commit: string): Promise<boolean> {
  const tip = await readRef(repo, branch);
  return tip !== null && await descendsFrom(repo, tip.id, commit);
}

/**
 * Moves the branch that got the commit back by that one commit. If anything else builds on the
 * commit, it stays, and the result says so.
 */
export async function removeCommit(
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
  const finish = howToFinish(plan, holders.has(`refs/tags/${plan.tag}`));
  return `The release's commit ${short} stays, because someone else has built on it or named it ` +
    `(it is in ${names}). To undo it, run git revert ${short}. ${finish}`;
}

function howToFinish({ tag, branch }: Plan, isTagged: boolean): string {
  const name = commandLine([tag]);
  return isTagged
    ? `To finish the release with the tag ${tag} as it is, run git-vsn archive --submodules ` +
      `--allow-unpushed --rev ${name}, and push the branch and the tag.`
    : `To finish the release, with any later commits, run git-vsn-release ${name} on ${
      shortName(branch)
    }.`;
}
