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
  const keepsV = /^v\d/i.test(place.text) && /^\d/.test(text) &&
    (!place.fitsTemplate || startsWithNumber(format));
  return (keepsV ? place.text[0] : "") + utf8(text);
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

/** The template's matches that are no part of a longer word, and no name that is being set. */
function matchesOf(text: string, format: ParsedFormat): RegExpExecArray[] {
  const { pieces } = format;
  const sample = sampleOf(pieces);
  const [first] = pieces;
  const isOpenAtStart = typeof first !== "string" || /^\d/.test(first);
  const before = isOpenAtStart ? String.raw`(?<!\w[.+~-]?)` : String.raw`(?:(?<!\w)|(?!\w))`;
  const lead = startsWithNumber(format) ? "v?" : "";
  const after = /\w$/.test(sample) ? String.raw`(?![.+~-]?\w)` : "";
  const matches = [...text.matchAll(new RegExp(before + lead + patternOf(pieces) + after, "gi"))]
    .filter(([text]) => text !== "");
  if (!/^[\w.-]+$/.test(sample) || /\d/.test(sampleOf(pieces.filter(isNotHash)))) return matches;
  // A name in the code looks like a branch or a hash too. A value is in quotes, or comes last.
  return matches.filter(({ 0: word, index }) => {
    const [left, right] = [text.slice(0, index), text.slice(index + word.length)];
    if (/^["']?\s*[:=]/.test(right)) return false;
    return /["'`]$/.test(left) ? right[0] === left.at(-1) : /\S\s*$/.test(left) && !right.trim();
  });
}

function isNotHash(piece: ParsedFormat["pieces"][number]): boolean {
  return typeof piece === "string" || piece.shape !== "hash";
}

/** Such a template may stand after a `v`, which stays. */
function startsWithNumber({ pieces: [first] }: ParsedFormat): boolean {
  return typeof first !== "string" && ["number", "version", "tag"].includes(first.shape);
}
