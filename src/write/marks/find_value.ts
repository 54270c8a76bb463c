// The one value on a marked line that is to be written, and the text that may go there.

import { quote } from "../../errors.ts";
import type { Facts } from "../../facts.ts";
import { type ParsedFormat, parseFormat, placeholdersOf } from "../../format/mod.ts";
import { toByteString } from "../content.ts";
import { Refusal } from "../refusal.ts";
import { BARE_VERSION, patternOf, sampleOf, VERSION } from "../shapes.ts";
import { MARK } from "./comment.ts";

export interface MarkedValue {
  start: number;
  /** What stands there now. */
  text: string;
  /** It was found by the template, and not as the line's one version. */
  fitsTemplate: boolean;
  /** The part of the line in which it was found. */
  code: string;
}

/** A whole word that has a dotted number in it, and so may be meant as a version. */
export const NUMBERED_WORD = /(?<![\w.+~]|\w-)(?=[\w.+~-]*?\d\.\d)\w(?:[\w.+~-]*\w)?/g;
const VERSION_WORD = new RegExp(`^v?${VERSION}$`, "i");
/** Neither ends a string or a comment, nor means anything to a shell. */
const HARMLESS = /^[\w.+~/@:-]*$/;
const OPEN_QUOTE = /["'`]$/;

export function hasVersion(text: string): boolean {
  return text.search(NUMBERED_WORD) >= 0;
}

export function findValue(text: string, format: ParsedFormat): MarkedValue {
  const matches = format.isTemplate ? matchesOf(text, format) : [];
  const found = matches.length ? matches : [...text.matchAll(NUMBERED_WORD)];
  if (found.length > 1) {
    throw new Refusal(
      `is marked, and has more than one place to write (${found[0][0]}, ${found[1][0]})`,
      "give it a line of its own, or put the text around it in a template after the mark",
    );
  }
  if (found.length === 0 || !(matches.length || VERSION_WORD.test(found[0][0]))) {
    throw noPlace(format, text);
  }
  return {
    start: found[0].index,
    text: found[0][0],
    fitsTemplate: matches.length > 0,
    code: text,
  };
}

export function textFor(value: MarkedValue, format: ParsedFormat, facts: Facts): string {
  const text = format.render(facts);
  if (value.fitsTemplate) {
    const values = placeholdersOf(format.pieces).map((piece) => piece.render(facts));
    const unsafe = values.find((text) => !HARMLESS.test(text));
    if (unsafe !== undefined) {
      throw new Refusal(
        `would get ${quote(unsafe)}, which could break out of your quotes`,
        "use {branchSlug} for a branch, and {short} for a version",
      );
    }
  } else if (!VERSION_WORD.test(text)) {
    if (format.isTemplate) throw noPlace(format, value.code);
    throw new Refusal(
      `would get ${quote(text)}, which is not one plain version word`,
      `name a format after the mark, as in ${MARK} short`,
    );
  }
  return (keepsV(value, format, text) ? value.text[0] : "") + toByteString(text);
}

/** `image: app:v0.0.0` */
function keepsV(value: MarkedValue, format: ParsedFormat, text: string): boolean {
  const isUsersV = /^v\d/i.test(value.text) && (!value.fitsTemplate || startsWithNumber(format));
  return isUsersV && /^\d/.test(text);
}

function noPlace(format: ParsedFormat, code: string): Refusal {
  const { isTemplate, text, pieces } = format;
  const fault = isTemplate
    ? `is marked, and has nothing like ${quote(text)} as a value of its own`
    : "is marked, and has no version that is a word of its own";
  const wider = templateForWord(code, format);
  if (wider) return new Refusal(fault, `give the whole word after the mark: ${MARK} ${wider}`);
  const orNumber = isTemplate ? "" : `, or for a number add a template, as in ${MARK} {major}`;
  return new Refusal(
    fault,
    `put ${isTemplate ? sampleOf(pieces) : "0.0.0"} in its place${orNumber}`,
  );
}

/** Where the value is there, but in a longer word: `version-{short}-blue.svg`. It is in quotes. */
function templateForWord(text: string, format: ParsedFormat): string | null {
  const pattern = patternOf(format.pieces).replaceAll(VERSION, BARE_VERSION);
  const found = nonEmptyMatches(text, pattern);
  if (found.length !== 1) return null;
  const [{ 0: match, index }] = found;
  const [before] = /(\w[\w.+~-]*)?$/.exec(text.slice(0, index))!;
  const [after] = /^([\w.+~-]*\w)?/.exec(text.slice(index + match.length))!;
  const wider = before + asTemplate(format) + after;
  if (matchesOf(text, parseFormat(wider)).length !== 1) return null;
  return wider.includes('"') ? `'${wider}'` : `"${wider}"`;
}

/** The default format gives way to `short`: its `+` would swallow what follows. */
export function asTemplate({ isTemplate, text }: ParsedFormat): string {
  return isTemplate ? text : `{${text === "semver" ? "short" : text}}`;
}

/** The template's matches that are values of their own. */
function matchesOf(text: string, format: ParsedFormat): RegExpExecArray[] {
  const pattern = startOfWord(format) + patternOf(format.pieces) + endOfWord(format);
  const matches = nonEmptyMatches(text, pattern);
  if (!looksLikeName(format)) return matches;
  return matches.filter(({ 0: word, index }) => {
    const [before, after] = [text.slice(0, index), text.slice(index + word.length)];
    return !isBeingSet(after) && (isQuoted(before, after) || comesLast(before, after));
  });
}

function nonEmptyMatches(text: string, pattern: string): RegExpExecArray[] {
  return [...text.matchAll(new RegExp(pattern, "gi"))].filter(([match]) => match !== "");
}

/** `{minor}` is not the `2` of `1.2`, and `so.{major}` is in `libapp.so.2` but not in `also.2`. */
function startOfWord(format: ParsedFormat): string {
  const [first] = format.pieces;
  const startsWithText = typeof first === "string" && !/^\d/.test(first);
  if (startsWithText) return String.raw`(?:(?<!\w)|(?!\w))`;
  return String.raw`(?<!\w[.+~-]?)` + (startsWithNumber(format) ? "v?" : "");
}

/** `{major}` is not the `1` of `1.2`. */
function endOfWord({ pieces }: ParsedFormat): string {
  return /\w$/.test(sampleOf(pieces)) ? String.raw`(?![.+~-]?\w)` : "";
}

/** `{branch}` or `{sha}`, which the `face` of `const face = "0000000"` fits too. */
function looksLikeName({ pieces }: ParsedFormat): boolean {
  return /^[\w.-]+$/.test(sampleOf(pieces)) && !/\d/.test(sampleOf(pieces.filter(isNotHash)));
}

/** `main = 1`, or `"main": 1`. */
function isBeingSet(after: string): boolean {
  return /^["']?\s*[:=]/.test(after);
}

/** `name = "main"`. */
function isQuoted(before: string, after: string): boolean {
  return OPEN_QUOTE.test(before) && after[0] === before.at(-1);
}

/** `BRANCH=main`. */
function comesLast(before: string, after: string): boolean {
  return !OPEN_QUOTE.test(before) && before.trim() !== "" && after.trim() === "";
}

function isNotHash(piece: ParsedFormat["pieces"][number]): boolean {
  return typeof piece === "string" || piece.shape !== "hash";
}

/** Such a template may stand after a `v`, which stays. */
function startsWithNumber({ pieces: [first] }: ParsedFormat): boolean {
  return typeof first !== "string" && ["number", "version", "tag"].includes(first.shape);
}
