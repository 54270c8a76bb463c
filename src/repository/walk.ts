// Reads commits from git and passes them to `BaseSearch`, until the base tag is found.
//
// If a merged branch forked years ago, the base is not certain until the history has been read down
// to that fork. So a long search takes one of two short cuts, which both give the exact answer.
// With a commit-graph, `readAllAhead` has git leave out the ancestors of the best tag so far.
// Without one, a second git process follows first parents only, and so gets to the fork sooner.

import { nullIfExpected } from "../errors.ts";
import { ancestry } from "../git/history.ts";
import { hasCommitGraph, type Repository } from "../git/repository.ts";
import type { Row } from "../git/run.ts";
import { BaseSearch } from "../rules/base_search.ts";
import type { VersionTag } from "../rules/tags.ts";

/** After this many commits, the search for the base starts a second git process to speed it up. */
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

  async function feed(walk: AsyncGenerator<Row[]>): Promise<void> {
    for await (const rows of walk) {
      isOver ||= search.read(firstParent ? rows.map((row) => row.slice(0, 2) as Row) : rows);
      if (isOver) return;
      if (firstParentWalk || firstParent || !search.leader || search.size <= LONG_SEARCH) continue;
      if (await hasCommitGraph(repo)) return;
      // The search must read back to where each merged branch forked. A second walk, along the
      // first parents of the best tag so far, usually gets there much sooner. If it fails, the
      // first walk still finds the answer.
      firstParentWalk = feed(ancestry(repo, [search.leader.commit], true)).catch(nullIfExpected);
      // If the second walk rejects, the `finally` block below throws the error. This call keeps it
      // from counting as an unhandled rejection in the meantime.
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

/**
 * Feeds the search every commit that is not an ancestor of `search.leader`, the best tag so far.
 * Git lists these quickly if it has a commit-graph. If they include a better tag, the step is
 * repeated for that tag.
 */
async function readAllAhead(repo: Repository, search: BaseSearch, tips: string[]): Promise<void> {
  let tried = null;
  while (search.leader && search.leader.commit !== tried) {
    tried = search.leader.commit;
    for await (const rows of ancestry(repo, [...tips, `^${tried}`])) search.read(rows);
  }
}
