// Tags with the same prefix are called a family. This guesses which family is the project's own.

import { loneNumber, underOtherPrefix } from "./doubts.ts";
import { compare, compareCore, isFinal, type Release, release } from "./release.ts";
import { FLOATING, type Tag } from "./tags.ts";

/** Splits a name that has a version in it into the prefix, up to three numbers, and the rest. */
export const PREFIX_NUMBERS_AND_REST = /^(.*?)(\d{1,15})[._](\d{1,15})(?:[._](\d{1,15}))?(.*)$/s;

export interface Member<T extends Tag = Tag> {
  tag: T;
  prefix: string;
  version: Release;
}

/** Returns a tag's prefix and version, or null if the tag looks nothing like a release. */
export function memberOf<T extends Tag>(tag: T): Member<T> | null {
  if (FLOATING.test(tag.name)) return null;
  const read = underOtherPrefix(tag.name);
  if (read) return { tag, ...read };
  const [, prefix, major, minor, patch = 0] = PREFIX_NUMBERS_AND_REST.exec(tag.name) ?? [];
  if (prefix === undefined) return null;
  return { tag, prefix, version: release(Number(major), Number(minor), Number(patch)) };
}

/**
 * Returns the tags of the project's main family. Both `tags` and the result have the nearest tag
 * first. The families are ranked by these tests, in order:
 * 1. No newer family has replaced the family.
 * 2. It has the base tag.
 * 3. Its tags are not dates.
 * 4. Its prefix is the start of another family's, as `tokio-` is of `tokio-util-`.
 * 5. It has the most tags.
 */
export function mainFamily<T extends Tag>(tags: T[], base?: T): Member<T>[] {
  const members = membersAmong(tags);
  const families = new Map<string, Member<T>[]>();
  for (const member of members) {
    if (!families.has(member.prefix)) families.set(member.prefix, []);
    families.get(member.prefix)!.push(member);
  }
  const isStem = (prefix: string): boolean =>
    /[\W_]$/.test(prefix) &&
    [...families.keys()].some((other) => other !== prefix && other.startsWith(prefix));
  const merits = (family: Member<T>[]): number[] =>
    [
      !isReplaced(family[0], members, families),
      family.some(({ tag }) => tag === base),
      !isDated(family[0]),
      isStem(family[0].prefix),
      family.length,
    ].map(Number);
  const ranked = [...families.values()].map((family) => ({ family, merits: merits(family) }))
    .sort((a, b) => b.merits.map((merit, i) => merit - a.merits[i]).find(Boolean) ?? 0);
  return ranked[0]?.family ?? [];
}

/**
 * Returns the tags that look like releases. A tag of one number, such as `v3`, counts only if no
 * tag with the same prefix has more numbers.
 */
function membersAmong<T extends Tag>(tags: T[]): Member<T>[] {
  const dotted = tags.map(memberOf);
  const prefixes = new Set(dotted.map((member) => member?.prefix));
  return tags.flatMap((tag, i) => {
    const lone = loneNumber(tag.name);
    return dotted[i] ?? (lone?.isUsual && !prefixes.has(lone.prefix) ? { tag, ...lone } : []);
  });
}

/**
 * Returns the tags from which a message takes the prefix to suggest. That is the one tag which
 * `--rev` or CI names, if it looks like a release, and otherwise the main family.
 */
export function familyInReach<T extends Tag>(tags: T[], askedName: string | null): Member<T>[] {
  const named = mainFamily(tags.filter(({ name }) => name === askedName));
  return named.length ? named : mainFamily(tags);
}

/**
 * Returns whether the family whose newest tag is `last` has been replaced. A renamed project keeps
 * counting from its old numbers, so most tags of its new family are newer and higher.
 */
function isReplaced(last: Member, members: Member[], families: Map<string, Member[]>): boolean {
  const counts = new Map<string, number>();
  for (const member of members.slice(0, members.indexOf(last))) {
    const { tag, prefix, version } = member;
    // After a pre-release, a tag with the same three numbers counts as higher, whatever its stage
    // is.
    const goesOn = compare(version, last.version) > 0 ||
      (!isFinal(last.version) && compareCore(version, last.version) === 0);
    if (tag.commit === last.tag.commit || !goesOn) continue;
    if (isDated(member) && !isDated(last)) continue;
    counts.set(prefix, (counts.get(prefix) ?? 0) + 1);
  }
  return [...counts].some(([prefix, count]) => count * 2 > families.get(prefix)!.length);
}

/**
 * Returns whether the tag is a date, such as `nightly-2024.01.15`. A single high number, such as
 * `b4001`, may well be a release.
 */
function isDated({ tag, version }: Member): boolean {
  return version.major >= 1000 && !loneNumber(tag.name);
}
