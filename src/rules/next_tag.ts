// `--as`: the tag of the release that is about to be made.

import { compare, core, isFinal, type Release, release } from "./release.ts";
import { bumped, isPart, type Part, PARTS } from "./next_version.ts";
import { prefixOf, sortTags, type TagFilter, type VersionTag } from "./tags.ts";

/**
 * `wanted` is a part to bump `from` in, a version, or a tag's name. The tag is spelt as `model` is.
 * Null if the project would not read it as that version.
 */
export function nextTag(
  wanted: string,
  { from, model }: { from?: Release; model: VersionTag | null },
  filter: TagFilter,
): VersionTag | null {
  const prefix = model ? prefixOf(model) : filter.tagPrefix ?? "v";
  const read = (names: string[]): VersionTag[] =>
    sortTags(names.map((name) => ({ name, commit: "", annotated: true })), filter).versions;
  if (!isPart(wanted)) {
    const isNumber = /^\d/.test(wanted);
    return read(
      isNumber ? [prefix + wanted, wanted] : [wanted, prefix + wanted.replace(/^v/i, "")],
    )[0] ?? null;
  }
  const next = incremented(from!, wanted);
  return read([speltLike(model?.text ?? "", next), core(next)].map((text) => prefix + text))
    .find(({ version }) => compare(version, next) === 0) ?? null;
}

/** As for `npm version`, a pre-release that leads to such a release only loses its stage. */
function incremented(from: Release, part: Part): Release {
  const lower = PARTS.slice(PARTS.indexOf(part) + 1);
  const leadsToThatPart = !isFinal(from) && lower.every((other) => from[other] === 0);
  return leadsToThatPart ? release(from.major, from.minor, from.patch) : bumped(from, part);
}

/** `2024.06.1` after `2024.06.0`, `8_6_0` after `8_5_0`, and `4.2.8.Final` after `4.2.7.Final`. */
function speltLike(model: string, { major, minor, patch }: Release): string {
  const numbers = [major, minor, patch];
  return model.replace(
    /\d+/g,
    (old) => String(numbers.shift() ?? old).padStart(old[0] === "0" ? old.length : 0, "0"),
  );
}
