// Finds the tag that a commit's version builds on.

import { dropAncestors, type Graph, roughlySince } from "../git/history.ts";
import { damagedRef } from "../git/refs.ts";
import type { Repository } from "../git/repository.ts";
import type { Release } from "../rules/release.ts";
import { parseSemVer } from "../rules/tag_grammar.ts";
import {
  floatsOn,
  prefixOf,
  type SkippedTag,
  type SortedTags,
  sortTags,
  type TagFilter,
  type VersionTag,
} from "../rules/tags.ts";
import { mergedTags } from "./merged_tags.ts";
import type { AskedCommit } from "./asked_commit.ts";
import { walkToBase } from "./walk.ts";

export interface BaseOptions extends TagFilter {
  firstParent?: boolean;
  mergedTags?: boolean;
  fallback?: string;
}

/** A version tag, or `--fallback`, which has nothing but a version. */
export interface Base {
  version: Release;
  name: string | null;
  prefix: string | null;
  text: string | null;
  commit: string | null;
}

/** Gives the commits since the base, the newest first. They are read at most once. */
type Since = () => Promise<Graph>;

/** What the search for the base found. */
export interface Search {
  tip: string;
  /** The tag by which the commit was asked for, or is being built. */
  tagName: string | null;
  base: Base | null;
  /** The commit was asked for by the base's name. */
  isNamed: boolean;
  tags: SortedTags;
  /** What `--merged-tags` added to the search. */
  merged: VersionTag[];
  /** The skipped tags, less those that the search has shown to be older or out of reach. */
  mayBeNewer: SkippedTag[];
  since: Since;
}

export async function findBase(
  repo: Repository,
  { refs, tip, tagName }: AskedCommit,
  options: BaseOptions,
): Promise<Search> {
  checkDamagedTags(repo, refs.damaged, options);
  const tags = sortTags(refs.tags, options);
  const merged = options.mergedTags ? await mergedTags(repo, tip, tags.versions) : [];
  const tips = [tip, ...merged.map((tag) => tag.commit)];
  const done = tags.versions.length
    ? await walkToBase(repo, tips, tags.versions, options.firstParent)
    : null;
  const mayBeNewer = tags.skipped.filter(({ commit }) =>
    !done || commit === tip || done.mayBeNewer(commit)
  );

  const named = tags.versions.find(({ name, commit }) => name === tagName && commit === tip);
  const best = done && done.leader;
  const tag = named && best && !floatsOn(named, best.version) ? named : best;
  const base = tag ? { ...tag, prefix: prefixOf(tag) } : fallbackBase(repo, options.fallback);
  // These two flags make the search read other commits than those since the base.
  const known = done && !options.firstParent && merged.length === 0
    ? () => done.roughlyNewer()
    : null;
  const since = lazySince(repo, { bottom: base && base.commit, tip }, known);
  return { tip, tagName, base, isNamed: named !== undefined, tags, merged, mayBeNewer, since };
}

/** A tag that cannot be read may have been the base. */
function checkDamagedTags(repo: Repository, damaged: string[], filter: TagFilter): void {
  const tags = damaged.filter((ref) => ref.startsWith("refs/tags/"))
    .map((ref) => ({ name: ref.slice("refs/tags/".length), commit: "", annotated: true }));
  const [lost] = sortTags(tags, filter).versions;
  if (lost) throw damagedRef(repo, `refs/tags/${lost.name}`);
}

function fallbackBase({ isShallow }: Repository, fallback = ""): Base | null {
  // In a shallow clone, the tag may just be out of sight.
  const version = isShallow ? null : parseSemVer(fallback);
  return version && { version, name: null, prefix: null, text: null, commit: null };
}

/** `known` gives them roughly, if the search for the base has read them all already. */
function lazySince(
  repo: Repository,
  { bottom, tip }: { bottom: string | null; tip: string },
  known: (() => Graph) | null,
): Since {
  const read = async (): Promise<Graph> => {
    const graph = known ? known() : await roughlySince(repo, bottom, [tip]);
    if (bottom) await dropAncestors(repo, bottom, graph);
    return graph;
  };
  let since: Promise<Graph> | undefined;
  return () => since ??= read();
}
