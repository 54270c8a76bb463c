// Tags with one prefix are a family. Where there are several, which is the project's own?

import { loneNumber, underOtherPrefix } from "./doubts.ts";
import { compare, compareCore, isFinal, type Release, release } from "./release.ts";
import { FLOATING, type Tag } from "./tags.ts";

/** A name that has a version in it, whether or not any prefix would let it be read. */
export const PREFIX_NUMBERS_AND_REST = /^(.*?)(\d{1,15})[._](\d{1,15})(?:[._](\d{1,15}))?(.*)$/s;

export interface Member<T extends Tag = Tag> {
  tag: T;
  prefix: string;
  version: Release;
}

/** Null for a tag that is nothing like a release. */
export function memberOf<T extends Tag>(tag: T): Member<T> | null {
  if (FLOATING.test(tag.name)) return null;
  const read = underOtherPrefix(tag.name);
  if (read) return { tag, ...read };
  const [, prefix, major, minor, patch = 0] = PREFIX_NUMBERS_AND_REST.exec(tag.name) ?? [];
  if (prefix === undefined) return null;
  return { tag, prefix, version: release(Number(major), Number(minor), Number(patch)) };
}

/**
 * The main family, the nearest tag first, as are the `tags`. Of those that no other has replaced,
 * it is the base's, or else one whose prefix starts another's (`tokio-`), or else the largest.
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

/** A tag of one number is one too, unless it floats on releases that have more, as `v3` does. */
function membersAmong<T extends Tag>(tags: T[]): Member<T>[] {
  const dotted = tags.map(memberOf);
  const prefixes = new Set(dotted.map((member) => member?.prefix));
  return tags.flatMap((tag, i) => {
    const lone = loneNumber(tag.name);
    return dotted[i] ?? (lone?.isUsual && !prefixes.has(lone.prefix) ? { tag, ...lone } : []);
  });
}

/** The family that the maintainer would have read: that of the tag asked for, or else the main one. */
export function familyInReach<T extends Tag>(tags: T[], askedName: string | null): Member<T>[] {
  const named = mainFamily(tags.filter(({ name }) => name === askedName));
  return named.length ? named : mainFamily(tags);
}

/** A renamed project goes on from its old numbers: most of the new family is newer and higher. */
function isReplaced(last: Member, members: Member[], families: Map<string, Member[]>): boolean {
  const counts = new Map<string, number>();
  for (const member of members.slice(0, members.indexOf(last))) {
    const { tag, prefix, version } = member;
    // After a candidate, any tag with the same three numbers goes on from it, whatever its stage.
    const goesOn = compare(version, last.version) > 0 ||
      (!isFinal(last.version) && compareCore(version, last.version) === 0);
    if (tag.commit === last.tag.commit || !goesOn) continue;
    if (isDated(member) && !isDated(last)) continue;
    counts.set(prefix, (counts.get(prefix) ?? 0) + 1);
  }
  return [...counts].some(([prefix, count]) => count * 2 > families.get(prefix)!.length);
}

/** `nightly-2024.01.15` is higher than any release, and is none. `b4001` may well be one. */
function isDated({ tag, version }: Member): boolean {
  return version.major >= 1000 && !loneNumber(tag.name);
}
