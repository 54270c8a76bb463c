// Warns of marked lines that can be written, but perhaps not as their author meant.

import { quote } from "../../errors.ts";
import { type ParsedFormat, placeholdersOf } from "../../format/mod.ts";
import { patternOf, STAGE } from "../shapes.ts";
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
 * Returns the version that each placeholder of a template stands for in `text`, or "" for a
 * placeholder that prints no version. For `app_{short}_{commits}.deb`, the text `app_1.2.0_57.deb`
 * gives `["1.2.0", ""]`. Returns null unless the format is a template that matches the whole text,
 * apart from quotes around it and a `v` before it.
 */
export function versionsByTemplate(text: string, format: ParsedFormat): string[] | null {
  if (!format.isTemplate) return null;
  const groups = format.pieces.map((piece) => {
    const pattern = patternOf([piece]);
    if (typeof piece === "string") return pattern;
    return piece.shape === "version" ? `(${pattern})` : `${pattern}()`;
  });
  return new RegExp(String.raw`^"?v?${groups.join("")}"?\s*$`, "i").exec(text)?.slice(1) ?? null;
}

/**
 * Returns the end of `version`, from its first word that is neither usual in a version nor found in
 * `kept`. For `1.0.0-rc.1-alpine`, it returns `-alpine`. It returns "" if there is no such word.
 */
export function extraWords(version: string, kept: string, format: ParsedFormat): string {
  // A format such as `{short}-{branchSlug}` prints free text. Any word in the old value may then
  // come from an earlier write, and not from the user.
  const shapes = placeholdersOf(format.pieces).map(({ shape }) => shape);
  if (shapes.some((shape) => ["word", "branch", "tag"].includes(shape))) return "";
  const keptWords = [...kept.split(/\W/), ...kept.split(/[\W_]/)];
  const extra = [...version.matchAll(/[.+~-]\w+/g)]
    .find(([joined]) => !PART_OF_A_VERSION.test(joined) && !keptWords.includes(joined.slice(1)));
  return extra ? version.slice(extra.index) : "";
}

/**
 * Returns a warning if the old value has a word that the new text drops, such as the `-alpine` of
 * `app:1.0.0-alpine`. The template's own text is written again, so only the versions are searched:
 * `app_{short}_amd64.deb` drops nothing from `app_1.2.0_amd64.deb`.
 */
export function droppedWord(
  old: string,
  text: string,
  format: ParsedFormat,
  label: string,
): string | null {
  const lostFrom = (version: string): string => extraWords(version, `${text}.${label}`, format);
  const parts = versionsByTemplate(old, format);
  const tails = (parts ?? [old]).map(lostFrom);
  const lost = tails.find(Boolean);
  if (!lost) return null;
  // The suggested template has each lost text after the placeholder that would have replaced it.
  const template = parts
    ? format.text.replace(/\{\{|\}\}|\{(\w+)\}/g, (all, name) => name ? all + tails.shift() : all)
    : asTemplate(format).replace(/[^}]*$/, "") + lost;
  const mark = `${MARK} ${/\s/.test(template) ? quote(template) : template}`;
  return `loses ${quote(lost)}, which counts as a part of the old version; ` +
    `to keep it, mark the line ${mark}`;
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
