// Where a commit stands: its base, its branch, what lies between, and whether it is pushed.

import { isoDate, type Need } from "../facts.ts";
import { commitTime, countCommits } from "../git/history.ts";
import type { Repository } from "../git/repository.ts";
import { together } from "../git/run.ts";
import { lineOf } from "../rules/branch_names.ts";
import { isDoubtful } from "../rules/doubts.ts";
import type { SkippedTag, VersionTag } from "../rules/tags.ts";
import { type BaseFindings, type BaseOptions, findBase } from "./base.ts";
import { type Branch, findBranch } from "./branch.ts";
import { measure, type Span } from "./distance.ts";
import { type PushState, pushState } from "./pushed.ts";
import { highestElsewhere, type Outlook } from "./released.ts";
import { newerTags } from "./since.ts";
import type { Target } from "./target.ts";

export interface HistoryOptions extends BaseOptions {
  rev?: string;
  branch?: string;
  path: string[];
  count?: boolean;
  skipReleased?: boolean;
  allowUnpushed?: boolean;
}

export type History = Place & {
  push: PushState;
  commitDate: string | null;
  commits: number | null;
};

interface Place extends BaseFindings, Span {
  target: Target;
  branch: Branch;
  outlook: Outlook;
  /** What `--skip-released` bumps from. With no base, it is looked for without the flag too. */
  elsewhere: VersionTag | null;
  /** Skipped tags on the commit or newer than the base, the nearest first. */
  passed: SkippedTag[];
  /** Those of them that may be releases. Unless all are needed, `passed` has only these. */
  doubts: SkippedTag[];
}

export async function readHistory(
  repo: Repository,
  target: Target,
  options: HistoryOptions,
  needs: ReadonlySet<Need>,
): Promise<History> {
  const placing = findPlace(repo, target, options, needs);
  // Only `--path` can make it another commit than the tip. Otherwise these need not wait.
  const commit = options.path.length ? (await placing).commit : target.tip;
  const [place, push, time, commits] = await together([
    placing,
    options.allowUnpushed ? "allowed" as const : pushState(repo, target, commit),
    needs.has("commitDate") ? commitTime(repo, commit) : NaN,
    needs.has("commits") && !repo.isShallow ? countCommits(repo, commit) : null,
  ]);
  return { ...place, push, commitDate: isoDate(time * 1000), commits };
}

async function findPlace(
  repo: Repository,
  target: Target,
  options: HistoryOptions,
  needs: ReadonlySet<Need>,
): Promise<Place> {
  const { tip } = target;
  const [found, branch] = await together([
    findBase(repo, target, options),
    findBranch(repo, target, options),
  ]);
  const { base, tags, since } = found;
  const line = branch.name === null ? null : lineOf(branch.name, options.tagPrefix);
  const outlook = { tip, tags: tags.versions, line, base: base && base.version };
  // In a shallow clone, the base may just be out of sight.
  const looksElsewhere = base
    ? options.skipReleased && base.commit !== tip
    : needs.has("tag") && !repo.isShallow;
  const elsewhere = looksElsewhere ? await highestElsewhere(repo, outlook) : null;

  const isInDoubt = (tag: SkippedTag): boolean =>
    base !== null && !found.isNamed && isDoubtful(tag, base, options);
  const wantsAll = needs.has("skippedTags") || (!base && needs.has("tag"));
  const passed = await newerTags(
    found.mayBeNewer.filter((tag) => wantsAll || isInDoubt(tag)),
    tip,
    since,
  );

  const hasVersion = base !== null || (elsewhere !== null && options.skipReleased === true);
  const isCounted = hasVersion && (needs.has("distance") || options.count || repo.isShallow);
  const range = { bottom: base && base.commit, tip, paths: options.path };
  const span = await measure(repo, range, { since, isCounted });
  const doubts = passed.filter(isInDoubt);
  return { ...found, ...span, target, branch, outlook, elsewhere, passed, doubts };
}
