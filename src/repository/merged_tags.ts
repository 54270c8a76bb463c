import { dropAncestors, roughlySince } from "../git/history.ts";
import type { Repository } from "../git/repository.ts";
import type { VersionTag } from "../rules/tags.ts";

/**
 * Returns the tags that `--merged-tags` adds. Suppose that `dev` is merged into `main`, and the
 * merge is tagged. Later commits on `dev` cannot reach that tag, but it holds only their own
 * history and merge commits. Any tag of which that is true for `tip` is returned.
 */
export async function mergedTags(
  repo: Repository,
  tip: string,
  tags: VersionTag[],
): Promise<VersionTag[]> {
  if (tags.length === 0) return [];
  const beyond = await roughlySince(repo, tip, tags.map((tag) => tag.commit));
  await dropAncestors(repo, tip, beyond);
  const children = new Map<string, string[]>();
  // A merge that has `tip` as a parent is newer than `tip`, so its tag cannot be the base.
  const unfit = new Set([tip]);
  for (const [commit, parents] of beyond) {
    if (parents.length < 2) unfit.add(commit);
    for (const parent of parents) {
      if (!children.has(parent)) children.set(parent, []);
      children.get(parent)!.push(commit);
    }
  }
  // A set's loop also visits what is added meanwhile, so this reaches every descendant.
  for (const commit of unfit) children.get(commit)?.forEach((child) => unfit.add(child));
  return tags.filter(({ commit }) => beyond.has(commit) && !unfit.has(commit));
}
