// Recognises a stand-in, which is a file whose whole text is a dummy value such as `dev` or
// `0.0.0`. A write may replace such a file, because the file holds none of the user's work.

import type { ParsedFormat, Shape } from "../../format/mod.ts";
import { CHAR, patternOf } from "../shapes.ts";

/**
 * Matches the words that people commit in place of a value that the build fills in. The final `|`
 * makes the pattern match an empty value too.
 */
export const UNSET = "dev|devel|development|local|none|placeholder|snapshot|unknown|unset|";

const STAND_INS = [
  /^$/,
  /^\{\s*\}$/,
  /^[a-z-]{1,20}$/i, // a word such as dev
  /^v?\d{1,8}$/, // a number such as 0
  /^(@\w*version\w*@|__\w*version\w*__)$/i, // another tool's placeholder
  new RegExp(String.raw`^(?=.*\d[._]\d)${CHAR}{3,512}$`), // a version
];

export function isStandIn(text: string): boolean {
  const trimmed = text.trim();
  return trimmed.length <= 512 && STAND_INS.some((pattern) => pattern.test(trimmed));
}

export function isOneWord(text: string): boolean {
  return new RegExp(String.raw`^${CHAR}{1,512}\r?\n$`).test(text);
}

/**
 * Returns further patterns that `fitsFormat` accepts for a placeholder, such as the dummy values
 * `0` and `dev`. These patterns can be loose, because the literal text of the template must match
 * too.
 */
function widen(shape: Shape): string[] {
  const others = ["0", UNSET];
  if (shape === "branch") others.push(String.raw`[^ \t\r\n]{1,512}`);
  if (shape === "version" || shape === "tag") {
    others.push(String.raw`(?=${CHAR}{0,256}\d)${CHAR}{1,512}`);
  }
  return others;
}

/**
 * Returns whether an earlier write in this format could have produced the text. A dummy value such
 * as `dev` may stand where the format has a placeholder.
 */
export function fitsFormat(text: string, { pieces }: ParsedFormat): boolean {
  const tidied = pieces.map((piece, i) => {
    if (typeof piece !== "string") return piece;
    const start = i === 0 ? piece.trimStart() : piece;
    return (i === pieces.length - 1 ? start.trimEnd() : start).replaceAll("\r\n", "\n");
  });
  return new RegExp(`^${patternOf(tidied, widen)}$`).test(text.replaceAll("\r\n", "\n").trim());
}
