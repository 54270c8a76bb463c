// Finds out whether a merge, a rebase or a similar git command is unfinished.

import { host } from "../host/mod.ts";
import { inside } from "../host/paths.ts";
import type { Repository } from "./repository.ts";
import { run } from "./run.ts";

/** Maps a file or folder in `.git` to the command that is unfinished for as long as it exists. */
const FILES = {
  "rebase-merge": "rebase",
  "rebase-apply": "rebase or am",
  MERGE_HEAD: "merge",
  sequencer: "cherry-pick or revert", // of several commits, even while it is paused between two
};
/** Git is asked for these refs, because a reftable repository has no files for them. */
const REFS = { CHERRY_PICK_HEAD: "cherry-pick", REVERT_HEAD: "revert" };
/** `git merge --squash` and `git cherry-pick --no-commit` leave only one of these files. */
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

/** Returns whether the index may hold changes that a merge or a similar command put there. */
export async function hasUncommittedMerge(repo: Repository): Promise<boolean> {
  const messages = await Promise.all(MESSAGES.map((name) => host.stat(inside(repo.gitDir, name))));
  return messages.some(Boolean) || await operationInProgress(repo) !== null;
}
