// Writes and reads `.git-vsn.json`. Old archives must keep working, so fields may only be added. If
// one must change its meaning, FORMAT goes up, and the reader must still take every earlier format.

import { BadText } from "../errors.ts";
import { type Facts, toInfo } from "../facts.ts";
import { type BuildVersion, dotted, stringify } from "../rules/build_version.ts";
import { parseSemVer } from "../rules/tag_grammar.ts";
import { readTag } from "../rules/tags.ts";
import { strictObject } from "../text/json.ts";

const FORMAT = 1;

const isText = (pattern: RegExp) => (value: unknown): boolean =>
  typeof value === "string" && pattern.test(value);
const isBoolean = (value: unknown): boolean => typeof value === "boolean";
const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && Number(value) >= 0;
const isHash = isText(/^[0-9a-f]{4,64}$/);

/**
 * The fields that are read back, each with its check. Any of them may be null. `major`, `minor` and
 * `patch` are not here, because they are parsed from the version.
 */
const FIELDS = {
  tag: isText(/^\S+$/),
  distance: isCount,
  commit: isHash,
  commitDate: isText(/^[\d+-]+T[\d:]+Z$/),
  dirty: isBoolean,
  modified: isBoolean,
  unpushed: isBoolean,
  sha: isHash,
  label: isText(/^[0-9A-Za-z.-]{1,64}$/),
  counted: isBoolean,
};

/** These fields may be absent, because the first archives in this format did not have them. */
const LATER_FIELDS = {
  tagVersion: isText(/^\S+$/),
  rivalTag: isText(/^\S+$/),
  more: isText(/^(\d+(\.\d+)*)?$/),
  commits: isCount,
  post: isText(/^(post\.\d+(\.dev(\.\d+)?)?)?$/),
};

type Stored = Pick<Facts, keyof (typeof FIELDS & typeof LATER_FIELDS) & keyof Facts> & {
  label: string | null;
  counted: boolean | null;
  more: string | null;
  post: string | null;
};

export function storeFacts(facts: Facts & { version: string }): string {
  const { source: _source, branch: _branch, ...info } = toInfo(facts, facts.version);
  // Record which parts of the version git-vsn added to the tag, because the text alone does not
  // always show that. In `1.3.0-rc.1.pre.14+H`, they are the label `pre`, the count 14 and the
  // hash.
  const parts = isSplitExactly(facts) ? facts.parts : null;
  const added = {
    sha: parts && parts.sha,
    label: parts && parts.label,
    counted: parts && parts.count !== null,
    tagVersion: facts.tagVersion,
    rivalTag: facts.rivalTag,
    more: parts && parts.more.join("."),
    post: parts && parts.post.join("."),
    commits: facts.commits,
  };
  return JSON.stringify({ format: FORMAT, ...info, ...added }, null, 2) + "\n";
}

/**
 * Returns whether `parts` was built from a tag and a commit, and so may be stored. Parts that were
 * guessed from a text may be wrong: `GIT_VSN=1.3.0-nightly` could be a tag, or come from `--pre
 * nightly`.
 */
function isSplitExactly({ parts, distance, version }: Facts): boolean {
  return parts !== null && parts.sha !== null && parts.suffix !== "broken" && distance !== null &&
    stringify(parts) === version;
}

/** Returns whether the text is a `.git-vsn.json` in the format that this release reads. */
export function isStoredFacts(json: string): boolean {
  const stored = strictObject(json);
  return stored?.format === FORMAT && typeof stored.version === "string";
}

/**
 * Completes `bare`, which has only what `.git-vsn` shows, with the tag, commit and so on from the
 * text of `.git-vsn.json`. Returns null if the two files have different versions, as after a
 * packager edits `.git-vsn`. Throws a `BadText` if the JSON is damaged.
 */
export function restoreFacts(json: string, bare: Facts): Facts | null {
  const fields = strictObject(json);
  if (!fields) throw new BadText("it is not a JSON object");
  if (fields.format !== FORMAT) {
    throw new BadText(`it is not in format ${FORMAT}, which this git-vsn reads`);
  }
  if (fields.version !== bare.version) return null;
  for (const name of Object.keys(LATER_FIELDS)) fields[name] ??= null;
  for (const [name, isValid] of Object.entries({ ...FIELDS, ...LATER_FIELDS })) {
    if (fields[name] !== null && !isValid(fields[name])) {
      throw new BadText(`its "${name}" is not valid`);
    }
  }
  const stored = fields as Stored;
  const { tag, distance, commit, commitDate, dirty, modified, unpushed, sha } = stored;
  const parts = sha === null ? bare.parts : split(bare.version!, stored);
  if (sha !== null && !parts) throw new BadText("its other fields do not agree with its version");
  const known = { tag, distance, commit, commitDate, dirty, modified, unpushed };
  const tagVersion = stored.tagVersion ?? readTag(tag ?? "")?.text ?? null;
  return {
    ...bare,
    ...known,
    tagVersion,
    rivalTag: stored.rivalTag,
    commits: stored.commits,
    parts,
    sha: parts && parts.sha,
  };
}

function split(version: string, stored: Stored): BuildVersion | null {
  const { sha, label, counted, distance, dirty } = stored;
  const semver = parseSemVer(version);
  if (!semver || (label === null) !== (distance === 0)) return null;
  const words = (text: string | null): string[] => text ? text.split(".") : [];
  const [more, post] = [words(stored.more), words(stored.post)];
  const count = counted ? distance : null;
  const added = words(dotted("", label, count));
  const parts: BuildVersion = {
    ...semver,
    more,
    stage: semver.stage.slice(0, semver.stage.length - added.length),
    post,
    build: semver.build.slice(label === null ? more.length + post.length : 0, dirty ? -2 : -1),
    label,
    count,
    sha,
    suffix: dirty ? "dirty" : null,
  };
  return stringify(parts) === version ? parts : null;
}
