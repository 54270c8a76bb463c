// Builds the parts of a message that say why a tag was not read as a version, and which flag would
// change that.

import { spelling } from "../options/flag_table.ts";
import { CONFIG_FILE } from "../options/mod.ts";
import { loneNumber, underOtherPrefix } from "../rules/doubts.ts";
import { memberOf, PREFIX_NUMBERS_AND_REST } from "../rules/families.ts";
import type { SkippedTag, TagFilter } from "../rules/tags.ts";

const NUMBERS = String.raw`(?<major>\d+)[._](?<minor>\d+)(?:[._](?<patch>\d+))?`;
const ONE_NUMBER_OR_MORE = String
  .raw`(?<major>\d+)(?:\.(?<minor>\d+)(?:\.(?<patch>\d+))?)?(?:-?(?<pre>(?:alpha|beta|rc).*))?`;

/**
 * Returns the words that end a message by saying that its flag can be kept in the config file. The
 * release script gets none, because its messages already name the config file's keys.
 */
export function orConfig({ isReleaseScript }: TagFilter): string {
  return isReleaseScript ? "" : `; such a flag can be kept in ${CONFIG_FILE}`;
}

/** Returns an option's name as the user must write it: `--tag-pattern`, or `"tagPattern"`. */
export function optionName({ isReleaseScript }: TagFilter, key: string): string {
  if (isReleaseScript) return `"${key}"`;
  return key === "tagPrefix" ? "-t" : spelling({ key });
}

/**
 * Returns the advice to set these options, such as "pass -t app-". The release script does not take
 * these flags, so its advice is to put the options in the config file.
 */
export function toSet(
  filter: TagFilter,
  options: Record<string, string | string[] | true>,
): string {
  const words = Object.entries(options).flatMap(([key, value]) => {
    const name = optionName(filter, key);
    if (filter.isReleaseScript) return `${name}: ${JSON.stringify(value)}`;
    return value === true ? name : [value].flat().map((text) => `${name} ${shellWord(text)}`);
  });
  return filter.isReleaseScript
    ? `put ${words.join(", ")} in ${CONFIG_FILE}`
    : `pass ${words.join(" ")}`;
}

export function whySkipped(reason: SkippedTag["reason"], filter: TagFilter): string {
  if (reason === "excluded") return optionName(filter, "exclude");
  if (reason === "lightweight") return `lightweight, with ${optionName(filter, "annotated")}`;
  if (filter.tagPattern !== undefined) return `no match for ${optionName(filter, "tagPattern")}`;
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

/**
 * Returns whether a skipped tag belongs to another package, in which case no message should suggest
 * it. With `-t web/v`, the result is true for `api/v1.0.0`. It is also true for the tags in
 * `owned`, which are those that another package's config file reads as its versions.
 */
export function isOtherPackage(
  { name, reason }: SkippedTag,
  filter: TagFilter,
  owned: string[] = [],
): boolean {
  if (owned.includes(name)) return true;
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
  if (reason === "excluded") return `narrow ${optionName(filter, "exclude")}`;
  if (reason === "lightweight") {
    return "if it is annotated on the remote, run git fetch --force --tags; else drop " +
      optionName(filter, "annotated");
  }
  if (filter.tagPattern !== undefined) return `widen ${optionName(filter, "tagPattern")}`;
  if (lone) return toSet(filter, { tagPattern: escape(lone.prefix) + ONE_NUMBER_OR_MORE });
  const other = underOtherPrefix(name);
  if (other) return toSet(filter, { tagPrefix: other.prefix });
  return `${toSet(filter, { tagPattern: patternFor(name) })}, which makes it a later release`;
}

/**
 * Returns a `--tag-pattern` that matches ordinary version tags, and also tags with the same ending
 * as `name`. For `v2.1.0-patched`, it reads `-patched` as a later build of 2.1.0, not as a
 * pre-release.
 */
export function patternFor(name: string): string {
  const { 1: prefix = "", 5: rest = "" } = PREFIX_NUMBERS_AND_REST.exec(name)!;
  const ending = /^[a-z]$/.test(rest) ? "[a-z]" : escape(rest).replace(/\d+/g, "\\d+");
  return `${escape(prefix)}${NUMBERS}(?:(?<build>${ending})|-(?<pre>.+))?`;
}

function escape(text: string): string {
  return text.replace(/[.+$|(){}\]]/g, "\\$&");
}

/** Quotes text as one shell argument, for a command that the user may paste. */
export function shellWord(text: string): string {
  return /^[\w@/.:+-][\w@/.:=+-]*$/.test(text)
    ? text
    : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}
