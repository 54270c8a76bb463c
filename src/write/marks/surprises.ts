// Warns of marked lines that can be written, but perhaps not as their author meant.

import { quote } from "../../errors.ts";
import { type ParsedFormat, placeholdersOf } from "../../format/mod.ts";
import { STAGE } from "../shapes.ts";
import { UNSET } from "../whole/stand_in.ts";
import { MARK } from "./comment.ts";
import { asTemplate } from "./find_value.ts";

const LABELS = "preview|nightly|canary|next|git|dirty|broken|semantic(ally)?|released";
/**
 * Matches a piece that is usual in a version, with the punctuation before it: a pre-release word
 * such as `.0rc1` or `-SNAPSHOT`, or a hash such as `+g0123abc`.
 */
const PART_OF_A_VERSION = new RegExp(
  String.raw`^(.\d*(${STAGE}|${LABELS}|${UNSET})\d*|([+.]g?|-g?[0-9a-f]{3})[0-9a-f]{4,64})$`,
  "i",
);

/**
 * Returns a warning if the old value has a word that the new text drops, such as the `-alpine` of
 * `app:1.0.0-alpine`.
 */
export function droppedWord(
  old: string,
  text: string,
  format: ParsedFormat,
  label: string,
): string | null {
  // No warning is given if the format prints free text, such as a branch's or a tag's name. Any
  // word in the old value may then come from an earlier write, and not from the user.
  if (
    placeholdersOf(format.pieces).some(({ shape }) => ["word", "branch", "tag"].includes(shape))
  ) return null;
  const kept = `${text}.${label}`.split(/[.+~-]/);
  const lost = [...old.matchAll(/[.+~-](\w+)/g)]
    .find(([joined, word]) => !PART_OF_A_VERSION.test(joined) && !kept.includes(word));
  if (!lost) return null;
  const tail = old.slice(lost.index);
  const template = asTemplate(format).replace(/[^}]*$/, "") + tail;
  return `loses ${
    quote(tail)
  }, which counts as a part of the old version; to keep it, mark the line ${MARK} ${
    /\s/.test(template) ? quote(template) : template
  }`;
}

const MAKEFILE = /^(gnu)?makefile(\.|$)|\.(mk|mak|make)$/;
/**
 * Matches a Makefile assignment that has a comment, such as `V = 0.0.0 # note`. A line that starts
 * with a tab is a command, and is not matched.
 */
const ASSIGNMENT_AND_COMMENT = /^(?!\t)[^#=]*=[^#]*[ \t]#/;

export function spaceInValue(name: string, line: string): string | null {
  if (!MAKEFILE.test(name) || !line.includes(MARK) || !ASSIGNMENT_AND_COMMENT.test(line)) {
    return null;
  }
  return "has a space before its comment, which make keeps in the value; " +
    `move # ${MARK} to a line of its own above it`;
}
