import { type BuildVersion, DEFAULT_LABEL, dissect, prerelease } from "./rules/build_version.ts";

/** Everything known about a version. A fact that is not known is null. */
export interface VersionInfo {
  /** The version, in the format that was asked for. */
  version: string;
  /** `GIT_VSN`, a file in an export, or the repository. */
  source: "env" | "marker" | "git";
  /** The first number of the version. */
  major: number | null;
  /** The second. */
  minor: number | null;
  /** The third. */
  patch: number | null;
  /** What stands between `-` and `+`, such as `rc.1.pre`. Null for a final release. */
  prerelease: string | null;
  /** The name of the base tag. */
  tag: string | null;
  /** The number of commits since the base tag. */
  distance: number | null;
  /** The whole hash. */
  commit: string | null;
  /** The committer's date, ISO 8601 in UTC. */
  commitDate: string | null;
  /** Without `refs/heads/` or a remote's name. */
  branch: string | null;
  /** Modified or unpushed. */
  dirty: boolean | null;
  /** A tracked file differs from the commit. False with `rev`, which ignores the files. */
  modified: boolean | null;
  /** No remote-tracking branch contains the commit. False with `allowUnpushed`. */
  unpushed: boolean | null;
}

/** What a source hands to a format. */
export interface Facts extends Omit<VersionInfo, "version" | keyof Numbers> {
  /** Null when there is no base tag and none was needed. */
  version: string | null;
  /** Null when `version` is not a version number, as `GIT_VSN` need not be. */
  parts: BuildVersion | null;
  sha: string | null;
  /** How many commits the commit reaches, itself included. Null in a shallow clone. */
  commits: number | null;
  /** The base tag as it is written, less its prefix. */
  tagVersion: string | null;
  /** An earlier tag whose later commits led to the same version, and were counted from 1 too. */
  rivalTag: string | null;
  /** Why facts are missing, where the source knows. */
  whyMissing?: string;
}

type Numbers = Pick<VersionInfo, "major" | "minor" | "patch" | "prerelease">;

/** The facts that cost a git call, or that may be lacking, so a format says which it uses. */
export type Need =
  | "version"
  | "hash"
  | "branch"
  | "distance"
  | "commits"
  | "commitDate"
  | "rivalTag";

/** What `VersionInfo` has beyond the version. */
export const INFO_NEEDS: readonly Need[] = ["distance", "commitDate"];

/** What an export stores, so that every format works there. */
export const STORED_NEEDS: readonly Need[] = ["version", ...INFO_NEEDS, "commits", "rivalTag"];

/** The facts that a bare version string holds. */
export function factsFromText(
  version: string,
  source: Facts["source"],
  options: { pre: string; branch?: string },
): Facts {
  const asAsked = dissect(version, options.pre);
  // Text that was made without the caller's `--pre` has the default label.
  const parts = asAsked?.label ? asAsked : dissect(version, DEFAULT_LABEL);
  return {
    version,
    source,
    parts,
    sha: parts && parts.sha,
    tag: null,
    tagVersion: null,
    rivalTag: null,
    distance: null,
    commits: null,
    commit: null,
    commitDate: null,
    branch: options.branch ?? null,
    dirty: parts?.suffix === "dirty" || null,
    modified: null,
    unpushed: null,
  };
}

/** What a version's mark alone says. */
export function stateOf(dirty: boolean): Pick<Facts, "dirty" | "modified" | "unpushed"> {
  return { dirty, modified: dirty ? null : false, unpushed: dirty ? null : false };
}

export function toInfo(facts: Facts, version: string): VersionInfo {
  const { source, parts, tag, distance, commit, commitDate, branch } = facts;
  return {
    version,
    source,
    major: parts && parts.major,
    minor: parts && parts.minor,
    patch: parts && parts.patch,
    prerelease: parts && (prerelease(parts) || null),
    tag,
    distance,
    commit,
    commitDate,
    branch,
    dirty: facts.dirty,
    modified: facts.modified,
    unpushed: facts.unpushed,
  };
}

/** Formats a time as `commitDate`. Null if it is not a date. */
export function isoDate(milliseconds: number): string | null {
  const date = new Date(milliseconds);
  return Number.isNaN(date.getTime()) ? null : date.toISOString().replace(".000Z", "Z");
}
