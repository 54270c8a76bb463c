// Where a commit stands: its base, its branch, what lies between, and whether it is pushed.
// Each step decides for itself whether this run needs it.

import { isoDate } from "../facts.ts";
import { commitTime, countCommits } from "../git/history.ts";
import type { Repository } from "../git/repository.ts";
import { together } from "../git/run.ts";
import type { VersionTag } from "../rules/tags.ts";
import { findBase, type Search } from "./base.ts";
import { type Branch, findBranch } from "./branch.ts";
import { measure, type Span } from "./distance.ts";
import { type PushState, pushState } from "./pushed.ts";
import { type Outlook, outlookOf, releaseElsewhere } from "./released.ts";
import { type Skipped, skippedSinceBase } from "./skipped.ts";
import type { Target } from "./target.ts";
import type { Wanted } from "./wanted.ts";

export interface Place {
  search: Search;
  branch: Branch;
  outlook: Outlook;
  /** What `--skip-released` bumps from. With no base, it is looked for without the flag too. */
  elsewhere: VersionTag | null;
  skipped: Skipped;
  span: Span;
}

export interface History extends Place {
  target: Target;
  push: PushState;
  commitDate: string | null;
  commits: number | null;
}

export async function readHistory(
  repo: Repository,
  target: Target,
  wanted: Wanted,
): Promise<History> {
  const { options, needs } = wanted;
  const placing = findPlace(repo, target, wanted);
  // Only `--path` can make it another commit than the tip. Otherwise these need not wait.
  const commit = options.path.length ? (await placing).span.commit : target.tip;
  const [place, push, time, commits] = await together([
    placing,
    options.allowUnpushed ? "allowed" as const : pushState(repo, target, commit),
    needs.has("commitDate") ? commitTime(repo, commit) : NaN,
    needs.has("commits") && !repo.isShallow ? countCommits(repo, commit) : null,
  ]);
  return { ...place, target, push, commitDate: isoDate(time * 1000), commits };
}

async function findPlace(repo: Repository, target: Target, wanted: Wanted): Promise<Place> {
  const [search, branch] = await together([
    findBase(repo, target, wanted.options),
    findBranch(repo, target, wanted.options),
  ]);
  const outlook = outlookOf(search, branch, wanted);
  const elsewhere = await releaseElsewhere(repo, search, outlook, wanted);
  const skipped = await skippedSinceBase(search, elsewhere, wanted);
  const span = await measure(repo, search, elsewhere, wanted);
  return { search, branch, outlook, elsewhere, skipped, span };
}
