// Finds out whether a merge, a rebase or a similar git command is unfinished.

import { host } from "../host/mod.ts";
import { inside } from "../host/paths.ts";
import type { Repository } from "./repository.ts";
import { run } from "./run.ts";

/**
 * Maps a file or folder in `.git` to the command that leaves it there until it finishes. For
 * example, `MERGE_HEAD` exists from a merge's conflict until that merge is committed or aborted.
 */
const FILES = {
  "rebase-merge": "rebase",
  "rebase-apply": "rebase or am",
  MERGE_HEAD: "merge",
  sequencer: "cherry-pick or revert", // stays until a whole series of commits is done
};
/**
 * Each of these refs exists while its command is stopped, as at a conflict. They are looked up
 * through git, because a reftable repository does not store them as files.
 */
const REFS = { CHERRY_PICK_HEAD: "cherry-pick", REVERT_HEAD: "revert" };
/**
 * These files hold the message for a commit that is not made yet. After `git merge --squash` or
 * `git cherry-pick --no-commit`, they are the only sign that git staged the changes.
 */
const MESSAGES = ["MERGE_MSG", "SQUASH_MSG"];

/** Returns the name of the git command that is unfinished, such as "merge", or null. */
export async function operationInProgress(repo: Repository): Promise<string | null> {
  for (const [file, command] of Object.entries(FILES)) {
    if (await host.stat(inside(repo.gitDir, file))) return command;
  }
  const input = Object.keys(REFS).join("\n");
  const types = await run(repo, ["cat-file", "--batch-check=%(objecttype)"], { input });
  return Object.values(REFS)[types.split("\n").indexOf("commit")] ?? null;
}

/**
 * Returns whether the index may hold changes from another branch, as after `git merge --squash`.
 * `git-vsn write --undo` needs to know: it normally assumes that a staged `1.2.0` was left by a
 * build of the tag v1.2.0, but during a merge that value may come from the other branch.
 */
export async function hasUncommittedMerge(repo: Repository): Promise<boolean> {
  const messages = await Promise.all(MESSAGES.map((name) => host.stat(inside(repo.gitDir, name))));
  return messages.some(Boolean) || await operationInProgress(repo) !== null;
}
