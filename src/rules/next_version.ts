// Works out a commit's version from its base, its branch and the flags.

import { isInSeries, isOlderSeries, type Series, seriesOf } from "./branch_names.ts";
import type { BuildVersion, DirtySuffix } from "./build_version.ts";
import { compare, compareCore, isFinal, type Release, release } from "./release.ts";
import { parseSemVer } from "./tag_grammar.ts";
import { highest, type VersionTag } from "./tags.ts";

export interface Position {
  /** The base tag's version, or the fallback. */
  from: Release;
  isTagged: boolean;
  distance: number | null;
  commit: string;
  branch: string | null;
  suffix: DirtySuffix | null;
}

export interface Steering {
  tagPrefix?: string | undefined;
  bump?: string | undefined;
  /** The value of `--pre`: the word that marks an untagged commit, such as `pre` in `1.3.0-pre`. */
  pre: string;
  count?: boolean | undefined;
  abbrev: number;
}

export type Rule =
  | "tagged"
  | "extends_prerelease"
  | "extends_prerelease_of_a_newer_series"
  | "bump_flag"
  | "trunk"
  | "named_by_branch"
  | "maintenance"
  | "maintenance_of_another_series";

/** Records which rule led from the base to the version. */
export interface Step {
  from: Release;
  rule: Rule;
  /**
   * If `--bump X.Y.Z` has raised the next version, this is the version that the branch would have
   * given. After v1.2.0 on `main`, `--bump 2.0.0` sets it to 1.3.0.
   */
  belowFloor?: Release;
}

export const PARTS = ["major", "minor", "patch"] as const;
export type Part = typeof PARTS[number];

export function isPart(word: string): word is Part {
  return PARTS.some((part) => part === word);
}

/** Returns whether the version builds on a tag outside the series that the branch is named for. */
export function leavesSeries({ rule, belowFloor }: Step): boolean {
  if (belowFloor) return false;
  return rule === "maintenance_of_another_series" ||
    rule === "extends_prerelease_of_a_newer_series";
}

export function versionAt(
  { from, isTagged, distance, commit, branch, suffix }: Position,
  { tagPrefix, bump, pre, count, abbrev }: Steering,
): { parts: BuildVersion; step: Step } {
  const sha = commit.slice(0, abbrev);
  if (isTagged) {
    return {
      parts: { ...from, label: null, count: null, sha, suffix },
      step: { from, rule: "tagged" },
    };
  }
  const { version, ...step } = nextVersion(from, { branch, tagPrefix, bump });
  return { parts: { ...version, label: pre, count: count ? distance : null, sha, suffix }, step };
}

/**
 * Returns the release that an untagged commit is working towards, if its base is `from`. For
 * example, a commit after 1.2.3 on `main` gives 1.3.0.
 */
export function nextVersion(
  from: Release,
  { branch, tagPrefix, bump }: Pick<Steering, "tagPrefix" | "bump"> & { branch: string | null },
): Step & { version: Release } {
  const series = branch === null ? null : seriesOf(branch, tagPrefix, [from]);
  const { version, rule } = byRule(from, series, PARTS.find((part) => part === bump));
  const floor = parseSemVer(bump ?? "");
  if (floor && compareCore(floor, version) > 0) {
    return { from, rule, version: floor, belowFloor: version };
  }
  return { from, rule, version };
}

function byRule(
  base: Release,
  series: Series | null,
  part?: Part,
): { version: Release; rule: Rule } {
  if (base.stage.length) {
    const rule = series && isOlderSeries(series, base)
      ? "extends_prerelease_of_a_newer_series"
      : "extends_prerelease";
    return { version: { ...base, post: [], build: [] }, rule };
  }
  if (part) return { version: bumped(base, part), rule: "bump_flag" };
  // After 1.2.0, the branch `v2` leads to 2.0.0. A name that skips a major version, such as
  // `release/42`, may be a sprint's number, so that branch leads to 1.3.0 like any other.
  if (series?.minor === null && series.major === base.major + 1) {
    return { version: bumped(base, "major"), rule: "named_by_branch" };
  }
  if (!series?.isMaintenance) return { version: bumped(base, "minor"), rule: "trunk" };
  if (series.named && compareCore(series.named, base) > 0) {
    return { version: series.named, rule: "named_by_branch" };
  }
  const rule = isInSeries(base, series, base) ? "maintenance" : "maintenance_of_another_series";
  return { version: bumped(base, "patch"), rule };
}

/**
 * Finds a tag that is lower than the base, but whose later commits get the same version `next`. For
 * example, the commits after v1.2.0 and those after v1.2.1 are all 1.3.0-pre.
 */
export function rivalOf(
  base: { version: Release; commit: string | null },
  next: Release,
  tags: VersionTag[],
): VersionTag | null {
  const step = PARTS.find((part) => compareCore(bumped(base.version, part), next) === 0);
  const leadsToNext = (version: Release): boolean => {
    if (!isFinal(next)) return compare({ ...version, post: [], build: [] }, next) === 0;
    return step !== undefined && isFinal(version) && compareCore(bumped(version, step), next) === 0;
  };
  const lower = tags.filter(({ version, commit }) =>
    commit !== base.commit && compare(version, base.version) < 0
  );
  return highest(lower.filter(({ version }) => leadsToNext(version)));
}

export function bumped({ major, minor, patch }: Release, part: Part): Release {
  if (part === "major") return release(major + 1, 0, 0);
  return part === "minor" ? release(major, minor + 1, 0) : release(major, minor, patch + 1);
}
