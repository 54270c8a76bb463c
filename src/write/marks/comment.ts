// Splits a marked line into its code and its comment, without knowing the file's language.

import { Refusal } from "../refusal.ts";

export const MARK = "@git-vsn";

/**
 * A line split into its code and its comment. Each is as long as the line, with the other part
 * replaced by spaces.
 */
export interface Layers {
  code: string;
  comment: string;
  /** The offset at which the mark starts. */
  at: number;
}

/** Matches `@git-vsn` as a word of its own, and not in an email address or a package's scope. */
export const MARK_WORD = /(?<![\w@])@git-vsn(?![\w/]|[.-]\w)/;
/**
 * Matches a string. An apostrophe in a word (`don't`) or in a Rust lifetime (`&'a`) does not start
 * one.
 */
const STRING = /"(?:[^"\\]|\\.)*"|(?<![\w&])'[^']*'(?!\w)|`[^`]*`/g;
/** Matches whatever starts a comment in some language. */
const OPENER = new RegExp(
  [
    /<!--|<%?#|\{#|\/[/*]+!?|\(\*|\{-/, // markup, templates, C, Pascal and Haskell
    /--+|::|[#;%!'"]+/, // in Basic and Vim, a lone quote starts a comment
    /(?<=^\s*)(\*|\.\.(?= ))/, // the next line of a block comment, and reStructuredText
    /\b(rem|dnl)\b/,
  ].map(({ source }) => source).join("|"),
  "gi",
);
/**
 * Matches `#`, `//`, `/*` or `<!--` with a space on each side. Written that way, they are not code
 * in any common language, so they are taken to start a comment.
 */
const SURE_OPENER = /(?<=\s)(#+|\/[/*]+|<!--)\s/;
const CLOSER = /\*\/|-->|\*\)|-\}|[#%]>/;

/**
 * Splits a marked line into code and comment. Returns null if the mark is in a string, or is not in
 * a comment.
 */
export function layersOf(line: string): Layers | null {
  const bare = withoutStrings(line);
  const at = bare.search(MARK_WORD);
  const start = at < 0 ? -1 : commentStart(bare.slice(0, at));
  if (start < 0) return null;
  if (MARK_WORD.test(bare.slice(at + MARK.length))) {
    throw new Refusal("has two marks", "give each version a line of its own");
  }
  const closer = bare.slice(at).search(CLOSER);
  const end = closer < 0 ? line.length : at + closer;
  return {
    code: blank(line, start, end),
    comment: line.slice(start, end).padStart(end).padEnd(line.length),
    at,
  };
}

/** Returns a line without its comment. It is for a line that has no mark. */
export function codeOf(line: string): string {
  const bare = withoutStrings(line);
  if (isAllComment(bare)) return "";
  const start = bare.search(SURE_OPENER);
  return start < 0 ? line : line.slice(0, start);
}

/** Returns the line without any string in double quotes that mentions `@git-vsn`. */
export function outsideMention(line: string): string {
  return line.replace(STRING, (text) => text[0] === '"' && text.includes(MARK) ? "" : text);
}

export function blank(text: string, start: number, end: number): string {
  return text.slice(0, start).padEnd(end) + text.slice(end);
}

function withoutStrings(line: string): string {
  return line.replace(STRING, (string) => "_".repeat(string.length - 1).padEnd(string.length));
}

/**
 * Returns the offset at which the mark's comment starts, or -1 if the mark is not in a comment.
 * `before` is the line up to the mark. Text such as `--` or `%` may either open a comment or be an
 * operator, so a line can have several candidates:
 * - The last one that follows code and a space is chosen. In `v = a % b -- `, that is the `--`.
 * - If none follows code and a space, the last one of all is chosen.
 * - An earlier one wins if it matches `SURE_OPENER`. In `v = 1 # was 2 -- `, the `#` is chosen.
 */
function commentStart(before: string): number {
  if (isAllComment(before)) return 0;
  const openers = [...before.matchAll(OPENER)].map(({ index }) => index);
  const last = openers.findLast((at) => isSetOff(before.slice(0, at))) ?? openers.at(-1) ?? -1;
  const sure = before.search(SURE_OPENER);
  return sure < 0 ? last : Math.min(sure, last);
}

/**
 * Returns whether code and a space come just before a comment starter. In `v = 1 -- don't`, that
 * holds for the `--` and not for the `'`.
 */
function isSetOff(before: string): boolean {
  return /\S\s+$/.test(before);
}

/**
 * Returns whether the text starts with a comment that runs to its end, as `# note` does. The result
 * is false for `#define` and `%global`, which have no space after the `#` or `%`. It is also false
 * if the comment is closed, as by `-->`, because code may follow.
 */
function isAllComment(text: string): boolean {
  const [opener] = text.matchAll(OPENER);
  if (opener?.index !== text.search(/\S/)) return false;
  const isWordOfItsOwn = /^(\s|$)/.test(text.slice(opener.index + opener[0].length));
  return isWordOfItsOwn && !CLOSER.test(text);
}
