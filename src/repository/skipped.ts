// The tags since the base that were not read as versions.

import { isDoubtful } from "../rules/doubts.ts";
import type { SkippedTag } from "../rules/tags.ts";
import type { Search } from "./base.ts";
import type { Wanted } from "./wanted.ts";

export interface Skipped {
  /** On the commit or newer than the base, the nearest first. */
  passed: SkippedTag[];
  /** Those of them that may be releases. Unless all are needed, `passed` has only these. */
  doubts: SkippedTag[];
}

export async function skippedSinceBase(
  search: Search,
  { options, needs }: Wanted,
): Promise<Skipped> {
  const { base, isNamed, mayBeNewer } = search;
  const isInDoubt = (tag: SkippedTag): boolean =>
    base !== null && !isNamed && isDoubtful(tag, base, options);
  const wantsAll = needs.has("skippedTags") || (!base && needs.has("tag"));
  const passed = await newerTags(wantsAll ? mayBeNewer : mayBeNewer.filter(isInDoubt), search);
  return { passed, doubts: passed.filter(isInDoubt) };
}

async function newerTags(tags: SkippedTag[], { tip, since }: Search): Promise<SkippedTag[]> {
  if (tags.every((tag) => tag.commit === tip)) return tags;
  const places = new Map([...new Set([tip, ...(await since()).keys()])].map((id, i) => [id, i]));
  return tags.filter((tag) => places.has(tag.commit))
    .sort((a, b) => places.get(a.commit)! - places.get(b.commit)!);
}
