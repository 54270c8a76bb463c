// Finds out whether a commit has been pushed.

import { isOnBranch } from "../git/history.ts";
import { wasCheckedOut } from "../git/refs.ts";
import type { Repository } from "../git/repository.ts";
import type { AskedCommit } from "./asked_commit.ts";

export type PushState =
  | "allowed"
  | "no_remotes"
  | "built_by_ci"
  | "pushed"
  | "fetched_tag"
  | "unpushed";

/**
 * Returns whether `commit` counts as pushed, and why. `commit` is the one that was asked for, or
 * with `--path` the last one that touched the paths.
 */
export async function pushState(
  repo: Repository,
  { refs, tip, ci }: AskedCommit,
  commit: string,
): Promise<PushState> {
  if (ci?.standing === "built") return "built_by_ci";
  const isOnTop = ci?.standing === "on_top" && commit === tip;
  if (!isOnTop) {
    const hasRemotes = [...refs.branches.keys()].some((ref) => ref.startsWith("refs/remotes/"));
    if (!hasRemotes) return "no_remotes";
    if (await isOnBranch(repo, refs, "refs/remotes/", commit)) return "pushed";
  }
  // A tagged commit that is on no local branch must have been fetched, as by `git clone --depth 1
  // --branch v1.2.0`, so it counts as pushed. But if the reflog shows that this CI job has made the
  // commit, it counts as unpushed.
  const tagged = [tip, commit].find((id) => refs.tags.some((tag) => tag.commit === id));
  if (!tagged || await isOnBranch(repo, refs, "refs/heads/", tagged)) return "unpushed";
  return !isOnTop || await wasCheckedOut(repo) ? "fetched_tag" : "unpushed";
}
