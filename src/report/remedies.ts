// Builds the parts of a message that say why a tag was not read as a version, and which flag would
// change that.

import { CONFIG_FILE } from "../options/mod.ts";
import { loneNumber, underOtherPrefix } from "../rules/doubts.ts";
import { memberOf, PREFIX_NUMBERS_AND_REST } from "../rules/families.ts";
import type { SkippedTag, TagFilter } from "../rules/tags.ts";

/** A message ends with this text if the flag that it suggests is needed in every call. */
export const OR_CONFIG = `; such a flag can be kept in ${CONFIG_FILE}`;

const NUMBERS = String.raw`(?<major>\d+)[._](?<minor>\d+)(?:[._](?<patch>\d+))?`;
const ONE_NUMBER_OR_MORE = String
  .raw`(?<major>\d+)(?:\.(?<minor>\d+)(?:\.(?<patch>\d+))?)?(?:-?(?<pre>(?:alpha|beta|rc).*))?`;

export function whySkipped(reason: SkippedTag["reason"], filter: TagFilter): string {
  if (reason === "excluded") return "--exclude";
  if (reason === "lightweight") return "lightweight, with --annotated";
  if (filter.tagPattern !== undefined) return "no match for --tag-pattern";
  return `not like ${filter.tagPrefix ?? "v"}1.2.3`;
}

/**
 * Returns whether the tag prefix names one package of a monorepo, as `web/v` and `web@` do. A user
 * who sets such a prefix knows that other packages have tags too, so messages do not suggest those
 * tags.
 */
export function isPackagePrefix({ tagPrefix = "" }: TagFilter): boolean {
  return /[/@]/.test(tagPrefix);
}

export function isOtherPackage({ name, reason }: SkippedTag, filter: TagFilter): boolean {
  return reason === "unread" && isPackagePrefix(filter) && !name.startsWith(filter.tagPrefix!);
}

/**
 * Returns advice on how to have this skipped tag read as a version, such as "pass -t app-". Returns
 * null if the tag looks nothing like a version.
 */
export function howToCount(tag: SkippedTag, filter: TagFilter): string | null {
  const { name, reason } = tag;
  const lone = loneNumber(name);
  if (reason !== "lightweight" && !memberOf(tag) && !lone) return null;
  if (reason === "excluded") return "narrow --exclude";
  if (reason === "lightweight") {
    return "if it is annotated on the remote, run git fetch --force --tags; else drop --annotated";
  }
  if (filter.tagPattern !== undefined) return "widen --tag-pattern";
  if (lone) return `pass --tag-pattern ${shellWord(escape(lone.prefix) + ONE_NUMBER_OR_MORE)}`;
  const other = underOtherPrefix(name);
  if (other) return `pass -t ${shellWord(other.prefix)}`;
  return `pass --tag-pattern ${patternFor(name)}, which makes it a later release`;
}

/**
 * Returns a `--tag-pattern` that matches ordinary version tags, and also tags with the same ending
 * as `name`. For `v2.1.0-patched`, it reads `-patched` as a later build of 2.1.0, not as a
 * pre-release.
 */
export function patternFor(name: string): string {
  const { 1: prefix, 5: rest } = PREFIX_NUMBERS_AND_REST.exec(name)!;
  const ending = /^[a-z]$/.test(rest) ? "[a-z]" : escape(rest).replace(/\d+/g, "\\d+");
  return shellWord(`${escape(prefix)}${NUMBERS}(?:(?<build>${ending})|-(?<pre>.+))?`);
}

function escape(text: string): string {
  return text.replace(/[.+$|(){}\]]/g, "\\$&");
}

/** Quotes text as one shell argument, for a command that the user may paste. */
export function shellWord(text: string): string {
  return /^[\w@/.+-]+$/.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}
