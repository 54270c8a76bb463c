// What a branch's name says about the next version.

import { type Release, release } from "./release.ts";
import { NUMBER } from "./tag_grammar.ts";

export interface Series {
  /** Its commits are fixes, and bump the patch. */
  isMaintenance: boolean;
  major: number | null;
  minor: number | null;
  /** The release that the name holds, if it says no more than that. */
  named: Release | null;
}

/** What may stand before the number, as may `v` or the tag prefix after it. */
const LEAD = /^(releases?|rel|version|branch|maint|maintenance|stable|support|hotfix)[/_-]/i;
const X = `(?<major>${NUMBER})`;
const Y = `(?<minor>${NUMBER})`;

/** The rest of a name, and whether it names a release. The first that fits decides. */
const MAINTENANCE_NAMES: [rest: RegExp, namesRelease: boolean][] = [
  [new RegExp(String.raw`^${X}\.${Y}(\.x|\.(?<patch>${NUMBER}))?$`), true], // 3.2, 3.2.x, 3.2.9
  [new RegExp(`^${X}[._-]${Y}[_-](stable|maint|maintenance)$`, "i"), true], // 3-2-stable
  [new RegExp(String.raw`^${X}\.${Y}(?!\d)`), false], // 3.2-fixes
];
/** Fixes to whatever was released last. */
const FIXES = /^(stable|maint|maintenance|hotfix([/_-].*)?)$/is;
const MAJOR_SERIES = new RegExp(String.raw`^${X}(\.x)*$`);

/** A line amid other words: `app-3.14.x`, `app_3.14.9`, `dev-v3`, `v3-master`, `3.x-dev`. */
const AMID_WORDS = new RegExp(
  String
    .raw`^(?:[a-z][a-z\d]*[_-])*(?:v?${X}\.(?:${Y}\.(?:x|\d+)|x)|v(?<alone>${NUMBER}))(?:[_-][a-z]+)?$`,
  "i",
);
/** Its number is a dependency's. */
const UPDATE = /^(bump|update|upgrade|renovate|dependabot)/i;

/**
 * `releases` are the base and those above it. A number amid other words could be anything's, so it
 * counts only if one of them is on that line.
 */
export function seriesOf(branch: string, tagPrefix = "", releases: Release[] = []): Series | null {
  const plain = plainSeriesOf(branch, tagPrefix);
  const found = plain || UPDATE.test(branch) ? undefined : AMID_WORDS.exec(branch)?.groups;
  if (!found) return plain;
  const minor = found.minor === undefined ? null : Number(found.minor);
  const major = Number(found.major ?? found.alone);
  const series = { isMaintenance: minor !== null, major, minor, named: null };
  return releases.some((version) => isInSeries(version, series, null)) ? series : null;
}

function plainSeriesOf(branch: string, tagPrefix: string): Series | null {
  const rests = [branch, branch.replace(LEAD, "")].flatMap((name) =>
    [tagPrefix, "v", ""].filter((prefix) => name.startsWith(prefix))
      .map((prefix) => name.slice(prefix.length))
  );
  const numbers = (pattern: RegExp): Record<string, string> | undefined =>
    rests.map((rest) => pattern.exec(rest)?.groups).find(Boolean);

  for (const [pattern, namesRelease] of MAINTENANCE_NAMES) {
    const found = numbers(pattern);
    if (!found) continue;
    const [major, minor, patch] = [found.major, found.minor, found.patch ?? 0].map(Number);
    const named = namesRelease ? release(major, minor, patch) : null;
    return { isMaintenance: true, major, minor, named };
  }
  if (FIXES.test(branch)) return { isMaintenance: true, major: null, minor: null, named: null };
  // A bare number is more likely an issue's.
  const major = /^\d+$/.test(branch) ? undefined : numbers(MAJOR_SERIES)?.major;
  return major ? { isMaintenance: false, major: Number(major), minor: null, named: null } : null;
}

/** Whether a release belongs to the line. One of fixes that has no number is the base's. */
export function isInSeries(version: Release, series: Series | null, base: Release | null): boolean {
  const numbers = series?.major === null ? base : series;
  if (!numbers) return true;
  return version.major === numbers.major && (numbers.minor ?? version.minor) === version.minor;
}
