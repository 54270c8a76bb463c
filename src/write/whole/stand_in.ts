// Recognises a stand-in: text such as `dev` or `0.0.0` that holds nothing of the user's, and so may
// be written over.

import type { ParsedFormat, Shape } from "../../format/mod.ts";
import { CHAR, patternOf } from "../shapes.ts";

/** People commit these words in place of a value that the build will fill in. */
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
 * Returns extra patterns for a placeholder's value, such as `0` or `dev`. They are used only when
 * the template is the file's whole content. They can be loose, because the template's text shows
 * where each value ends.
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
 * Returns whether the text could be this format's output for some commit. A word such as `dev` is
 * accepted in place of any placeholder's value.
 */
export function fitsFormat(text: string, { pieces }: ParsedFormat): boolean {
  const tidied = pieces.map((piece, i) => {
    if (typeof piece !== "string") return piece;
    const start = i === 0 ? piece.trimStart() : piece;
    return (i === pieces.length - 1 ? start.trimEnd() : start).replaceAll("\r\n", "\n");
  });
  return new RegExp(`^${patternOf(tidied, widen)}$`).test(text.replaceAll("\r\n", "\n").trim());
}
