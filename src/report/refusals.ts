// Why there is no version, or no release, and what to do about it.

import { few, GitVsnError, quote } from "../errors.ts";
import type { RepositoryFindings } from "../repository/mod.ts";
import { underOtherPrefix } from "../rules/doubts.ts";
import { compareTags, type SkippedTag, type TagFilter } from "../rules/tags.ts";
import type { Findings } from "./findings.ts";
import { howToCount, OR_CONFIG, shellWord, whySkipped } from "./remedies.ts";

const START =
  "tag a release (git tag v0.1.0), fetch tags (git fetch --tags) or pass --fallback 0.0.0";

export function noBase(found: RepositoryFindings, filter: TagFilter): GitVsnError {
  // Tags on the commit's own ancestors that a flag would make count, the nearest first.
  const inReach = found.skipped.passed.filter((tag) => howToCount(tag, filter));
  // Whoever chose among the tags may have meant to skip these.
  const hasChosen = (filter.tagPrefix ?? filter.tagPattern) !== undefined || filter.annotated ||
    filter.exclude.length > 0;
  const isOnlyAFlag = inReach.length > 0 && !hasChosen;
  if (found.repo.isShallow && !isOnlyAFlag) {
    // A tag that CI fetched as a lightweight one would be in the way of the real one.
    const force = found.target.ci?.tag ? " --force" : "";
    const aside = inReach.length ? `. It also ${skipping(inReach, filter)}` : "";
    return new GitVsnError(
      "shallow_clone",
      `Cannot find a version tag: this is a shallow clone; run git fetch --unshallow --tags${force}${aside}`,
    );
  }
  const parts = [
    ...found.search.tags.versions.length ? [notDescending(found)] : [],
    ...inReach.length ? [skipping(inReach, filter)] : [],
  ];
  if (parts.length === 0) parts.push(nothingInReach(found.search.tags.skipped, filter));
  if (!isOnlyAFlag) parts.push(`to start afresh, ${START}`);
  return new GitVsnError("no_tags", `Cannot find a version tag: ${parts.join("; ")}${OR_CONFIG}`);
}

function notDescending({ search: { tags }, elsewhere }: RepositoryFindings): string {
  const names = tags.versions.toSorted(compareTags).reverse().map((tag) => tag.name);
  const remedy = elsewhere ? `; pass --skip-released to go on from ${elsewhere.name}` : "";
  return `the commit does not descend from ${few(names)}${remedy}`;
}

function skipping(tags: SkippedTag[], filter: TagFilter): string {
  const [{ reason }] = tags;
  const names = tags.filter((tag) => tag.reason === reason).map((tag) => tag.name);
  // One pattern is long enough.
  const remedies = [...new Set(tags.map((tag) => howToCount(tag, filter)!))]
    .filter((remedy, i) => i === 0 || !remedy.includes("--tag-pattern"));
  return `skipped ${few(names)} (${whySkipped(reason, filter)}); ${
    remedies.slice(0, 3).join(", or ")
  }`;
}

function nothingInReach(skipped: SkippedTag[], { tagPattern }: TagFilter): string {
  if (skipped.length === 0) return "the repository has no tags";
  const names = skipped.map((tag) => tag.name).reverse();
  const fault = `no tag before the commit names a version (skipped ${few(names)})`;
  const unread = skipped.filter((tag) => tag.reason === "unread" && tagPattern === undefined);
  const other = unread.map((tag) => underOtherPrefix(tag.name)).findLast(Boolean);
  if (!other) return fault;
  return `${fault}; if releases are tagged on other branches, ` +
    `pass -t ${shellWord(other.prefix)} --skip-released`;
}

/** Enforces `--require-release`. */
export function checkRelease(found: Findings, filter: TagFilter): void {
  const fault = releaseFault(found, filter);
  if (!fault) return;
  throw new GitVsnError("not_a_release", `Cannot release ${quote(found.facts.version)}: ${fault}`);
}

function releaseFault(found: Findings, filter: TagFilter): string | null {
  const { parts, tag, commit } = found.facts;
  if (!parts) return "it is not a version number; use one such as 1.2.3";
  if (parts.label === null) {
    return parts.mark &&
      `it is ${parts.mark}; commit and push everything, or see why with --explain`;
  }
  const own = "skipped" in found ? found.skipped.passed.filter((tag) => tag.commit === commit) : [];
  const skipped = own.find((tag) => howToCount(tag, filter));
  if (skipped) {
    return `its tag ${skipped.name} was skipped (${whySkipped(skipped.reason, filter)}); ` +
      howToCount(skipped, filter) + OR_CONFIG;
  }
  const what = own.length ? `tagged ${own[0].name}, which is no version` : "not tagged";
  return `the commit is ${what}${tag ? ` (it comes after ${tag})` : ""}; tag a release first`;
}
