// Finds the tag that a commit's version builds on.

import { few, GitVsnError } from "../errors.ts";
import { ancestry } from "../git/history.ts";
import type { Refs } from "../git/refs.ts";
import type { Repository } from "../git/repository.ts";
import { BaseSearch } from "../rules/base_search.ts";
import { type SemVer, tryParse } from "../rules/semver.ts";
import {
  compareTags,
  likelyPrefixes,
  type SortedTags,
  sortTags,
  type VersionTag,
} from "../rules/tags.ts";
import type { Settings } from "../settings.ts";

/** A version tag, or `--fallback`, which has no name and no commit. */
export interface Base {
  version: SemVer;
  name: string | null;
  commit: string | null;
}

/** A search that has read this many commits is worth a second git process. */
const SCOUT_AFTER = 500;

export async function findBase(
  repo: Repository,
  { refs, tip, isRequired }: { refs: Refs; tip: string; isRequired: boolean },
  settings: Settings,
): Promise<Base | null> {
  const tags = sortTags(refs.tags, settings);
  const merged = settings.mergedTags
    ? await (await import("./merged_tags.ts")).mergedTags(repo, tip, tags.versions)
    : [];
  const tips = [tip, ...merged.map((tag) => tag.commit)];
  const tag = tags.versions.length ? await search(repo, { tips, tags }, settings) : null;
  if (settings.onExplain) {
    explain(tag, { tags, merged }, settings).forEach((line) => settings.onExplain!(line));
  }
  if (tag) return tag;
  // Without the whole history, the last commit to touch a path is not known either.
  if (repo.isShallow && (isRequired || settings.path.length)) {
    throw new GitVsnError(
      "shallow_clone",
      "Cannot find a version tag: this is a shallow clone; run git fetch --unshallow --tags",
    );
  }
  const fallback = repo.isShallow ? null : tryParse(settings.fallback ?? "");
  if (fallback) return { version: fallback, name: null, commit: null };
  if (isRequired) throw new GitVsnError("no_tags", `Cannot find a version tag: ${whyNone(tags)}`);
  return null;
}

async function search(
  repo: Repository,
  { tips, tags }: { tips: string[]; tags: SortedTags },
  { firstParent }: Settings,
): Promise<VersionTag | null> {
  const search = new BaseSearch(tips, tags.versions);
  let isOver = search.read([]);
  let scout: Promise<void> | undefined;

  async function feed(walk: AsyncGenerator<string[][]>): Promise<void> {
    for await (const rows of walk) {
      isOver ||= search.read(firstParent ? rows.map((row) => row.slice(0, 2)) : rows);
      if (isOver) return;
      // One branch that forked years ago keeps the search open until the walk gets down to the
      // fork. A second walk along the leader's first parents usually gets there much sooner.
      if (!scout && !firstParent && search.leader && search.size > SCOUT_AFTER) {
        // It only saves time: if it fails, the full walk still has the last word.
        scout = feed(ancestry(repo, [search.leader.commit], true)).catch(() => {});
      }
    }
  }

  try {
    if (!isOver) await feed(ancestry(repo, tips, firstParent));
  } finally {
    isOver = true;
    await scout;
  }
  return search.leader;
}

function whyNone({ versions, skipped }: SortedTags): string {
  const remedy =
    "tag a release (git tag v0.1.0), fetch tags (git fetch --tags) or pass --fallback 0.0.0";
  if (versions.length === 0 && skipped.size === 0) return `the repository has no tags; ${remedy}`;
  const faults = [...skipped].map(([reason, names]) => `skipped ${few(names)} (${reason})`);
  if (versions.length) {
    faults.unshift(`the commit does not descend from ${few(versions.map((tag) => tag.name))}`);
  }
  const misnamed = [...skipped].find(([reason]) => reason.startsWith("not like"))?.[1] ?? [];
  const flags = likelyPrefixes(misnamed).slice(0, 3).map((prefix) => `-t ${prefix || "''"}`);
  return `${faults.join("; ")}; ${flags.length ? `try ${flags.join(" or ")}, or ` : ""}${remedy}`;
}

function explain(
  base: VersionTag | null,
  { tags, merged }: { tags: SortedTags; merged: VersionTag[] },
  settings: Settings,
): string[] {
  const names = (list: VersionTag[]): string[] =>
    list.toSorted(compareTags).reverse().map((tag) => tag.name);
  const others = tags.versions.filter((tag) => tag.name !== base?.name);
  const isHigher = (tag: VersionTag): boolean => !base || compareTags(tag, base) > 0;
  const passedOver: [string, string[]][] = [
    ["not reachable, or an ancestor of another tag", names(others.filter(isHigher))],
    ["lower", names(others.filter((tag) => !isHigher(tag)))],
    ...tags.skipped,
  ];
  const none = settings.fallback ? `none, so --fallback ${settings.fallback} stands in` : "none";
  return [
    `base: ${base?.name ?? none}${settings.firstParent ? ", by --first-parent" : ""}`,
    ...settings.mergedTags ? [`--merged-tags adds: ${few(names(merged)) || "nothing"}`] : [],
    ...passedOver.filter(([, names]) => names.length)
      .map(([reason, names]) => `passed over (${reason}): ${few(names)}`),
  ];
}
