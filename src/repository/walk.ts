// Feeds the search for the base with as little of history as it needs.
//
// One branch that forked years ago keeps the search open until the walk gets down to the fork.
// So a search that goes on for long takes one of two short cuts. Both are exact.

import { nullIfExpected } from "../errors.ts";
import { ancestry } from "../git/history.ts";
import { hasCommitGraph, type Repository } from "../git/repository.ts";
import { BaseSearch } from "../rules/base_search.ts";
import type { VersionTag } from "../rules/tags.ts";

/** A search that has heard of this many commits is worth a second git process. */
const LONG_SEARCH = 500;

export async function walkToBase(
  repo: Repository,
  tips: string[],
  tags: VersionTag[],
  firstParent = false,
): Promise<BaseSearch> {
  const search = new BaseSearch(tips, tags);
  let isOver = search.read([]);
  let firstParentWalk: Promise<unknown> | undefined;

  async function feed(walk: AsyncGenerator<string[][]>): Promise<void> {
    for await (const rows of walk) {
      isOver ||= search.read(firstParent ? rows.map((row) => row.slice(0, 2)) : rows);
      if (isOver) return;
      if (firstParentWalk || firstParent || !search.leader || search.size <= LONG_SEARCH) continue;
      if (await hasCommitGraph(repo)) return;
      // A second walk, along the leader's first parents, usually gets to the fork much sooner.
      // If it fails, the full walk still has the last word.
      firstParentWalk = feed(ancestry(repo, [search.leader.commit], true)).catch(nullIfExpected);
      // What it throws all the same is awaited below, and must not crash the process before that.
      Promise.allSettled([firstParentWalk]);
    }
  }

  try {
    if (!isOver) await feed(ancestry(repo, tips, firstParent));
    if (!isOver) await readAllAhead(repo, search, tips);
  } finally {
    isOver = true;
    await firstParentWalk;
  }
  return search;
}

/** With a commit-graph, git soon lists all that is not behind the leader. One that survives wins. */
async function readAllAhead(repo: Repository, search: BaseSearch, tips: string[]): Promise<void> {
  let tried = null;
  while (search.leader && search.leader.commit !== tried) {
    tried = search.leader.commit;
    for await (const rows of ancestry(repo, [...tips, `^${tried}`])) search.read(rows);
  }
}
