import { dropAncestors, roughlySince } from "../git/history.ts";
import type { Repository } from "../git/repository.ts";
import type { VersionTag } from "../rules/tags.ts";

/**
 * Returns the tags that `tip` cannot reach, but that `--merged-tags` allows as its base. A tag
 * qualifies if every commit that it has and `tip` lacks is a merge. For example, `dev` is merged
 * into `main`, and the merge is tagged `v1.2.0`. Later commits on `dev` then build on `v1.2.0`.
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
  // `unfit` collects the commits whose tags cannot be the base: `tip`, each commit beyond it that
  // is not a merge, and their descendants. Even a merge is unfit if it descends from `tip`, since
  // it is then newer than `tip`.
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
