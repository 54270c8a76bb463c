// Decides whether to warn that the base tag is outside the branch's series of releases, as
// `v2.5.0-rc.1` is for the branch `release/2.4.0`. Few runs have such a base, so this file is
// loaded on demand.

import { tagsBehind } from "../git/refs.ts";
import type { Settings } from "../options/mod.ts";
import { isInSeries, type Series, seriesOf } from "../rules/branch_names.ts";
import { isFinal } from "../rules/release.ts";
import { readRepository, type RepositoryFindings } from "./mod.ts";
import { requestFor } from "./request.ts";

export interface OtherSeries {
  /** True if `--first-parent` gives a version in the branch's own series. */
  isFromMerge: boolean;
}

/** Returns what the warning about the base needs, or null if the base deserves no warning. */
export async function findOtherSeries(
  found: RepositoryFindings,
  settings: Settings,
): Promise<OtherSeries | null> {
  const series = seriesOf(found.branch.name!, settings.tagPrefix)!;
  const isFromMerge = (): Promise<boolean> => firstParentFits(found, series, settings);
  if (isFinal(found.step!.from)) return { isFromMerge: await isFromMerge() };

  // Here the base is a pre-release. `--bump major` and `--bump minor` silence the warning, because
  // they override the branch's name, as they do after a final release. `--bump patch` silences it
  // only if the base did not come from a merged branch, because many projects set `"bump": "patch"`
  // for every branch.
  const { bump } = settings;
  if (bump === "major" || bump === "minor" || !await hasTagOf(series, found)) return null;
  const advice = { isFromMerge: await isFromMerge() };
  return bump === "patch" && !advice.isFromMerge ? null : advice;
}

/**
 * Returns whether the commit's history has a tag of the series. If it has none, the number in the
 * branch's name may not be a version at all.
 */
async function hasTagOf(series: Series, { repo, search }: RepositoryFindings): Promise<boolean> {
  const own = search.tags.versions.filter(({ version }) => isInSeries(version, series, null));
  if (own.length === 0) return false;
  const behind = await tagsBehind(repo, search.tip);
  return own.some(({ name }) => behind.has(name));
}

/** Works out the version again with `--first-parent`, and returns whether it is in the series. */
async function firstParentFits(
  { repo, asked }: RepositoryFindings,
  series: Series,
  settings: Settings,
): Promise<boolean> {
  if (settings.firstParent) return false;
  const remedied = { ...settings, firstParent: true, allowUnpushed: true };
  const { parts } = (await readRepository(repo, remedied, { ...requestFor({}), asked })).facts;
  return parts !== null && isInSeries(parts, series, null);
}
