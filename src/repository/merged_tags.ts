import { dropAncestors, roughlySince } from "../git/history.ts";
import type { Repository } from "../git/repository.ts";
import type { VersionTag } from "../rules/tags.ts";

/**
 * Returns the tags that `--merged-tags` allows as the base of `tip`, although they are not in its
 * history. Suppose that `dev` is merged into `main`, and the merge is tagged `v1.2.0`. That release
 * has no work that `dev` lacks, so later commits on `dev` should build on `v1.2.0`. A tag therefore
 * qualifies if its history adds only merge commits to the history of `tip`.
 */
export async function mergedTags(
  repo: Repository,
  tip: string,
  tags: VersionTag[],
): Promise<VersionTag[]> {
  if (tags.length === 0) return [];
  // `added` has the commits that are in a tag's history, and not in the history of `tip`.
  const added = await roughlySince(repo, tip, tags.map((tag) => tag.commit));
  await dropAncestors(repo, tip, added);
  const children = new Map<string, string[]>();
  // A tag is ruled out if its history has a commit of `added` that is not a merge, since that is
  // work which `tip` lacks. A tag that descends from `tip` is ruled out too, since it is newer.
  const ruledOut = new Set([tip]);
  for (const [commit, parents] of added) {
    if (parents.length < 2) ruledOut.add(commit);
    for (const parent of parents) {
      if (!children.has(parent)) children.set(parent, []);
      children.get(parent)!.push(commit);
    }
  }
  // This loop also visits the commits that it adds to the set, so it reaches every descendant.
  for (const commit of ruledOut) children.get(commit)?.forEach((child) => ruledOut.add(child));
  return tags.filter(({ commit }) => added.has(commit) && !ruledOut.has(commit));
}
