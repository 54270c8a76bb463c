// Which tags are version tags, and which of several is the highest.

import { globMatcher } from "./glob.ts";
import { compare, compareText, isFinal, type Release } from "./release.ts";
import { parseRelease } from "./tag_grammar.ts";
import { patternReader, type Reading } from "./tag_pattern.ts";

export interface Tag {
  name: string;
  commit: string;
  annotated: boolean;
}

export interface VersionTag extends Tag, Reading {}

export interface SkippedTag extends Tag {
  reason: "unread" | "excluded" | "lightweight";
}

export interface TagFilter {
  tagPrefix?: string;
  tagPattern?: string;
  annotated?: boolean;
  exclude: string[];
}

export interface SortedTags {
  versions: VersionTag[];
  skipped: SkippedTag[];
}

/** The name less its prefix, or null. With no prefix given, `v`, `V` or nothing will do. */
export function afterPrefix(name: string, prefix?: string): string | null {
  if (prefix === undefined) return name.replace(/^v/i, "");
  return name.startsWith(prefix) ? name.slice(prefix.length) : null;
}

/** `2.0.x` and `1.20-latest` move along a branch, and are no releases. */
export const FLOATING = /\d\.x$|\d[._-]latest$|(?<![\d.])\d+\.\d+-(nightly|edge|current)$/i;

export function readTag(name: string, prefix?: string): Reading | null {
  const text = afterPrefix(name, prefix);
  if (text === null || FLOATING.test(text)) return null;
  // Only under a prefix that was given, or a stray `2024_01_15` would take over.
  const dotted = prefix ? text.replace(/^\d+(_\d+)+/, (run) => run.replaceAll("_", ".")) : text;
  const version = parseRelease(dotted);
  return version && { version, text };
}

/** Sorts the version tags from the rest. */
export function sortTags(tags: Tag[], filter: TagFilter): SortedTags {
  const read = readerFor(filter);
  const excluded = filter.exclude.map(globMatcher);
  const sorted: SortedTags = { versions: [], skipped: [] };
  for (const tag of tags) {
    const skip = (reason: SkippedTag["reason"]): number => sorted.skipped.push({ ...tag, reason });
    const reading = read(tag.name);
    if (excluded.some((matches) => matches(tag.name))) skip("excluded");
    else if (!reading) skip("unread");
    else if (filter.annotated && !tag.annotated) skip("lightweight");
    else sorted.versions.push({ ...tag, ...reading });
  }
  return sorted;
}

function readerFor({ tagPrefix, tagPattern }: TagFilter): (name: string) => Reading | null {
  if (tagPattern === undefined) return (name) => readTag(name, tagPrefix);
  const read = patternReader(tagPattern);
  return (name) => name.startsWith(tagPrefix ?? "") ? read(name) : null;
}

/** A total order, so that two spellings of one version give the same answer in every clone. */
export function compareTags(a: VersionTag, b: VersionTag): number {
  return compare(a.version, b.version) || Number(a.annotated) - Number(b.annotated) ||
    compareText(a.name, b.name);
}

export function highest(tags: VersionTag[]): VersionTag | null {
  return tags.length ? tags.reduce((a, b) => compareTags(a, b) < 0 ? b : a) : null;
}

/** Whether the tag is a `v1.2` that was moved along to `v1.2.3`, and so is no release of its own. */
export function floatsOn({ text }: VersionTag, version: Release): boolean {
  return text === `${version.major}.${version.minor}` && isFinal(version);
}

/** What stands before the number in a version tag's name. */
export function prefixOf({ name, text }: { name: string; text: string }): string {
  return name.slice(0, -text.length);
}
