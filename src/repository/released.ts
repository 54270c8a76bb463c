// Releases that were made elsewhere: their tags do not descend from the commit.

import { descendantsAmong, descendsFrom } from "../git/history.ts";
import type { Repository } from "../git/repository.ts";
import type { Git } from "../git/run.ts";
import type { Settings } from "../options/mod.ts";
import type { Request } from "./request.ts";
import { isInSeries, type Series, seriesOf } from "../rules/branch_names.ts";
import { compare, compareCore, isFinal, type Release } from "../rules/release.ts";
import { compareTags, highest, type VersionTag } from "../rules/tags.ts";
import type { Search } from "./base.ts";
import type { Branch } from "./branch.ts";

/** Where to look for them: the tags, and the line and base that say which of those matter. */
export interface ReleaseScope {
  tip: string;
  tags: VersionTag[];
  series: Series | null;
  base: Release | null;
}

export function releaseScopeOf(
  { tip, base, tags }: Search,
  { name }: Branch,
  tagPrefix?: string,
): ReleaseScope {
  const releases = tags.versions.map(({ version }) => version)
    .filter((version) => !base || compareCore(version, base.version) >= 0);
  const series = name === null ? null : seriesOf(name, tagPrefix, releases);
  return { tip, tags: tags.versions, series, base: base && base.version };
}

/** What `--skip-released` bumps from. With no base, the refusal wants to know it too. */
export async function releaseElsewhere(
  repo: Repository,
  { base, tip }: Search,
  scope: ReleaseScope,
  options: Settings,
  request: Request,
): Promise<VersionTag | null> {
  // In a shallow clone, the base may just be out of sight.
  const isNeeded = base
    ? options.skipReleased && base.commit !== tip
    : request.failsWithoutBase && !repo.isShallow;
  return isNeeded ? await highestElsewhere(repo, scope) : null;
}

/** The highest of them, if it is above the base. */
export async function highestElsewhere(git: Git, scope: ReleaseScope): Promise<VersionTag | null> {
  const { base, tip } = scope;
  const above = finalsInSeries(scope).filter(({ version }) => !base || compare(version, base) > 0);
  const later = await descendantsAmong(git, tip, above.map((tag) => tag.commit));
  return highest(above.filter((tag) => !later.has(tag.commit)));
}

/**
 * The release that `next` leads to, if it is out already and without this commit. Where that
 * number was skipped, the one after it stands for it.
 */
export async function alreadyOut(
  git: Git,
  scope: ReleaseScope,
  next: Release,
): Promise<VersionTag | null> {
  const couldReplaceNext = ({ major, minor }: Release): boolean => {
    if (next.patch > 0) return major === next.major && minor === next.minor;
    return major === next.major || (next.major === 0 && major === 1); // 0.x ends in 1.0
  };
  const goal = { ...next, stage: [], build: [] };
  const ahead = finalsInSeries(scope)
    .filter(({ version }) => couldReplaceNext(version) && compare(version, goal) >= 0)
    .sort(compareTags);
  const first = ahead.filter(({ version }) => compareCore(version, ahead[0].version) === 0);
  const later = await descendantsAmong(git, scope.tip, first.map((tag) => tag.commit));
  if (first.length === 0 || later.size > 0) return null;
  const [tag] = first;
  if (compareCore(tag.version, next) === 0) return tag;
  // A higher number that the commit itself contains was passed over on purpose, or is a stranger's.
  return await descendsFrom(git, scope.tip, tag.commit) ? null : tag;
}

export function finalsInSeries({ tags, series, base }: ReleaseScope): VersionTag[] {
  return tags.filter(({ version }) => isFinal(version) && isInSeries(version, series, base));
}
