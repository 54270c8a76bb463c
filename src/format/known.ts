// Takes from the facts what a format needs, or says which fact is missing.

import { GitVsnError, quote } from "../errors.ts";
import type { Facts } from "../facts.ts";
import { type BuildVersion, dotted } from "../rules/build_version.ts";

export function known<T>(value: T | null, name: string, facts: Facts): T {
  if (value !== null) return value;
  const subject = facts.version === null ? "the commit" : quote(facts.version);
  throw new GitVsnError(
    "missing_fact",
    `Cannot format ${subject}: {${name}} is not known; ${remedyFor(name, facts)}`,
  );
}

function remedyFor(name: string, { source, whyMissing }: Facts): string {
  if (name.startsWith("branch")) {
    if (source !== "marker") return "pass --branch";
    return 'an archive keeps none, as it is the same from every clone; pass --branch, or set "branch" ' +
      "in git-vsn.config.json";
  }
  if (source === "git" && whyMissing) return whyMissing;
  if (name === "commits" && source === "git") {
    return "a shallow clone cannot count them, so run git fetch --unshallow";
  }
  if (source === "git") return "see why with --explain";
  if (source === "env") {
    return "the rest comes from a repository or export only if GIT_VSN is its commit's version, " +
      "under the same flags; unset GIT_VSN, or use a format that does without it";
  }
  return whyMissing ??
    "use a format that does without it, or the output of git-vsn archive in a whole clone";
}

export function partsOf(facts: Facts): BuildVersion {
  return known(facts.parts, "major", facts);
}

/** The distance of an untagged commit. Null on a tagged one. */
export function stepsPastTag(facts: Facts): number | null {
  const { label, count } = partsOf(facts);
  return label === null ? null : known(facts.distance ?? count, "distance", facts);
}

/** The hash and the mark, which a clean tagged commit does without. */
export function identity({ label, sha, suffix }: BuildVersion, beforeSha: string): string {
  return label === null && suffix === null ? "" : dotted("", sha && beforeSha + sha, suffix);
}

/** Words of lower-case letters and digits between single dots, as packaging systems want them. */
export function plain(words: string[]): string {
  return words.join(".").toLowerCase().split(/[.-]/).filter(Boolean).join(".");
}
