// Which of the tags that did not become the base may have been meant to.

import { compare, compareCore, isFinal, type Release, release } from "./release.ts";
import {
  afterPrefix,
  FLOATING,
  floatsOn,
  readTag,
  type SkippedTag,
  type TagFilter,
  type VersionTag,
} from "./tags.ts";

/** The base, as far as it shows what this project's tags look like. */
export interface Reference {
  version: Release;
  /** What stands before the number in the base's name. Null if there is no such tag. */
  prefix: string | null;
}

const DOTTED_NUMBER = /^\d+\.\d/;
const DOTTED_OR_UNDERSCORED = /^\d+[._]\d/;
/** A number that does not go on from an earlier one. */
const FIRST_NUMBER = /(?<!\d[._]?)\d/g;

/** Whether ignoring this tag could make the version wrong, if it is newer than the base. */
export function isDoubtful(tag: SkippedTag, base: Reference, filter: TagFilter): boolean {
  if (tag.reason !== "unread") return false;
  const { tagPrefix, tagPattern } = filter;
  const ownPrefix = tagPattern === undefined ? tagPrefix : base.prefix ?? tagPrefix;
  if (looksLikeVersion(tag.name, ownPrefix)) return true;
  // One that is no higher, as `v3` is beside `v3.1.0`, moves along with the releases.
  const lone = loneNumber(tag.name);
  if (lone && lone.version.major > base.version.major) {
    return lone.prefix === (ownPrefix ?? base.prefix) || (ownPrefix === undefined && lone.isUsual);
  }
  if (tagPrefix !== undefined || tagPattern !== undefined) return false;
  const other = underOtherPrefix(tag.name);
  return other !== null && compare(other.version, base.version) > 0;
}

function looksLikeVersion(name: string, prefix?: string): boolean {
  const text = afterPrefix(name, prefix);
  if (text === null) return false;
  return (prefix ? DOTTED_OR_UNDERSCORED : DOTTED_NUMBER).test(text) && !FLOATING.test(text);
}

/** The `-t` that would make a version tag of this name, and what it would then say. */
export function underOtherPrefix(name: string): { prefix: string; version: Release } | null {
  for (const { index } of name.matchAll(FIRST_NUMBER)) {
    const prefix = name.slice(0, index);
    const reading = readTag(name, prefix);
    if (reading) return { prefix, version: reading.version };
  }
  return null;
}

/** `r62`, `20250517` or `v256-rc1`. With an unusual prefix, as in `build-7`, it may count anything. */
export function loneNumber(
  name: string,
): { prefix: string; version: Release; isUsual: boolean } | null {
  const [, prefix, number] = /^(\D*)(\d{1,15})(?:-?(?:alpha|beta|rc)\.?\d*)?$/.exec(name) ?? [];
  if (prefix === undefined) return null;
  const isUsual = /^([a-z]?|(rel|release|ver|version)[/_-]?v?)$/i.test(prefix);
  return { prefix, version: release(Number(number), 0, 0), isUsual };
}

/** Among one commit's tags, a final release with another number. A promoted candidate is none. */
export function otherRelease(taken: Release, tags: VersionTag[]): VersionTag | undefined {
  return tags.find((tag) =>
    isFinal(tag.version) && compareCore(tag.version, taken) !== 0 && !floatsOn(tag, taken)
  );
}
