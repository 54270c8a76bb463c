// The one place on a marked line that is to be written, and the text that may go there.

import { quote } from "../../errors.ts";
import type { Facts } from "../../facts.ts";
import { type ParsedFormat, placeholdersOf } from "../../format/mod.ts";
import { utf8 } from "../content.ts";
import { Refusal } from "../refusal.ts";
import { patternOf, sampleOf, VERSION } from "../shapes.ts";
import { MARK } from "./comment.ts";

export interface Place {
  start: number;
  /** What stands there now. */
  text: string;
  /** It was found by the template, and not as the line's one version. */
  fitsTemplate: boolean;
}

/** A whole word that has a dotted number in it, and so may be meant as a version. */
const NUMBERED_WORD = /(?<![\w.+~]|\w-)(?=[\w.+~-]*?\d\.\d)\w(?:[\w.+~-]*\w)?/g;
const VERSION_WORD = new RegExp(`^v?${VERSION}$`, "i");
/** Neither ends a string or a comment, nor means anything to a shell. */
const HARMLESS = /^[\w.+~/@:-]*$/;
const OPEN_QUOTE = /["'`]$/;

export function hasVersion(text: string): boolean {
  return text.search(NUMBERED_WORD) >= 0;
}

export function findPlace(text: string, format: ParsedFormat): Place {
  const matches = format.isTemplate ? matchesOf(text, format) : [];
  const found = matches.length ? matches : [...text.matchAll(NUMBERED_WORD)];
  if (found.length > 1) {
    throw new Refusal(
      `is marked, and has more than one place to write (${found[0][0]}, ${found[1][0]})`,
      "give it a line of its own, or put the text around it in a template after the mark",
    );
  }
  if (found.length === 0 || !(matches.length || VERSION_WORD.test(found[0][0]))) {
    throw noPlace(format);
  }
  return { start: found[0].index, text: found[0][0], fitsTemplate: matches.length > 0 };
}

export function textFor(place: Place, format: ParsedFormat, facts: Facts): string {
  const text = format.render(facts);
  if (place.fitsTemplate) {
    const values = placeholdersOf(format.pieces).map((piece) => piece.render(facts));
    const unsafe = values.find((value) => !HARMLESS.test(value));
    if (unsafe !== undefined) {
      throw new Refusal(
        `would get ${quote(unsafe)}, which could break out of your quotes`,
        "use {branchSlug} for a branch, and {short} for a version",
      );
    }
  } else if (!VERSION_WORD.test(text)) {
    if (format.isTemplate) throw noPlace(format);
    throw new Refusal(
      `would get ${quote(text)}, which is not one plain version word`,
      `name a format after the mark, as in ${MARK} short`,
    );
  }
  return (keepsV(place, format, text) ? place.text[0] : "") + utf8(text);
}

/** `image: app:v0.0.0` */
function keepsV(place: Place, format: ParsedFormat, text: string): boolean {
  const isUsersV = /^v\d/i.test(place.text) && (!place.fitsTemplate || startsWithNumber(format));
  return isUsersV && /^\d/.test(text);
}

function noPlace({ isTemplate, text, pieces }: ParsedFormat): Refusal {
  return isTemplate
    ? new Refusal(
      `is marked, and has nothing like ${quote(text)} as a value of its own`,
      `put ${sampleOf(pieces)} in its place`,
    )
    : new Refusal(
      "is marked, and has no version that is a word of its own",
      `put 0.0.0 in its place, or for a number add a template, as in ${MARK} {major}`,
    );
}

/** The template's matches that are values of their own. */
function matchesOf(text: string, format: ParsedFormat): RegExpExecArray[] {
  const pattern = startOfWord(format) + patternOf(format.pieces) + endOfWord(format);
  const matches = [...text.matchAll(new RegExp(pattern, "gi"))].filter(([text]) => text !== "");
  if (!looksLikeName(format)) return matches;
  return matches.filter(({ 0: word, index }) => {
    const [before, after] = [text.slice(0, index), text.slice(index + word.length)];
    return !isBeingSet(after) && (isQuoted(before, after) || comesLast(before, after));
  });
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
