// Marked lines that can be written, but perhaps not as their author meant.

import { quote } from "../../errors.ts";
import { type ParsedFormat, placeholdersOf } from "../../format/mod.ts";
import { STAGE } from "../shapes.ts";
import { UNSET } from "../stand_in.ts";
import { MARK } from "./comment.ts";
import { asTemplate } from "./find_value.ts";

const LABELS = "preview|nightly|canary|next|git|dirty|broken|semantic(ally)?|released";
/** A stage, a label, a placeholder or a hash: `.0rc1`, `-nightly`, `-SNAPSHOT`, `+g0123abc`. */
const PART_OF_A_VERSION = new RegExp(
  String.raw`^(.\d*(${STAGE}|${LABELS}|${UNSET})\d*|([+.]g?|-g?[0-9a-f]{3})[0-9a-f]{4,64})$`,
  "i",
);

/** `app:1.0.0-alpine`, all of which is taken for the version. */
export function droppedWord(
  old: string,
  text: string,
  format: ParsedFormat,
  label: string,
): string | null {
  // With a branch or a tag's name in the format, an earlier write may have left any word.
  if (
    placeholdersOf(format.pieces).some(({ shape }) => ["word", "branch", "tag"].includes(shape))
  ) return null;
  const kept = `${text}.${label}`.split(/[.+~-]/);
  const lost = [...old.matchAll(/[.+~-](\w+)/g)]
    .find(([joined, word]) => !PART_OF_A_VERSION.test(joined) && !kept.includes(word));
  if (!lost) return null;
  const tail = old.slice(lost.index);
  const template = asTemplate(format).replace(/[^}]*$/, "") + tail;
  return `loses ${quote(tail)}, as a part of the version; to keep it, mark the line ${MARK} ${
    /\s/.test(template) ? quote(template) : template
  }`;
}

const MAKEFILE = /^(gnu)?makefile(\.|$)|\.(mk|mak|make)$/;
/** `V = 0.0.0 # note`, and no line of a recipe, which starts with a tab. */
const ASSIGNMENT_AND_COMMENT = /^(?!\t)[^#=]*=[^#]*[ \t]#/;

export function spaceInValue(name: string, line: string): string | null {
  if (!MAKEFILE.test(name) || !line.includes(MARK) || !ASSIGNMENT_AND_COMMENT.test(line)) {
    return null;
  }
  return "has a space before its comment, which make keeps in the value; " +
    `move # ${MARK} to a line of its own above it`;
}
