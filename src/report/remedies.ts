// What settles a tag that was skipped.

import { CONFIG_FILE } from "../options/mod.ts";
import { underOtherPrefix } from "../rules/doubts.ts";
import { memberOf, PREFIX_NUMBERS_AND_REST } from "../rules/families.ts";
import type { SkippedTag, TagFilter } from "../rules/tags.ts";

/** Ends a hint that suggests a flag. */
export const OR_CONFIG = `; such a flag can be kept in ${CONFIG_FILE}`;

const NUMBERS = String.raw`(?<major>\d+)[._](?<minor>\d+)(?:[._](?<patch>\d+))?`;

export function whySkipped(reason: SkippedTag["reason"], filter: TagFilter): string {
  if (reason === "excluded") return "--exclude";
  if (reason === "lightweight") return "lightweight, with --annotated";
  if (filter.tagPattern !== undefined) return "no match for --tag-pattern";
  return `not like ${filter.tagPrefix ?? "v"}1.2.3`;
}

/** `web/v` or `web@`: whoever gave it knows that the repository has other packages. */
export function isPackagePrefix({ tagPrefix = "" }: TagFilter): boolean {
  return /[/@]/.test(tagPrefix);
}

export function isOtherPackage({ name, reason }: SkippedTag, filter: TagFilter): boolean {
  return reason === "unread" && isPackagePrefix(filter) && !name.startsWith(filter.tagPrefix!);
}

/** How to make the tag count. Null if it is nothing like a version. */
export function howToCount(tag: SkippedTag, filter: TagFilter): string | null {
  const { name, reason } = tag;
  if (reason !== "lightweight" && !memberOf(tag)) return null;
  if (reason === "excluded") return "narrow --exclude";
  if (reason === "lightweight") {
    return "if it is annotated on the remote, run git fetch --force --tags; else drop --annotated";
  }
  if (filter.tagPattern !== undefined) return "widen --tag-pattern";
  const other = underOtherPrefix(name);
  if (other) return `pass -t ${shellWord(other.prefix)}`;
  return `pass --tag-pattern ${patternFor(name)}, which makes it a later release`;
}

/** A pattern for plain versions, and for those that end as this name does. */
export function patternFor(name: string): string {
  const { 1: prefix, 5: rest } = PREFIX_NUMBERS_AND_REST.exec(name)!;
  const escape = (text: string): string => text.replace(/[.+$|(){}\]]/g, "\\$&");
  const ending = /^[a-z]$/.test(rest) ? "[a-z]" : escape(rest).replace(/\d+/g, "\\d+");
  return shellWord(`${escape(prefix)}${NUMBERS}(?:(?<build>${ending})|-(?<pre>.+))?`);
}

/** Text as one argument of a command that the user may paste. */
export function shellWord(text: string): string {
  return /^[\w@/.+-]+$/.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}
