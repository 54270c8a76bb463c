// Tells a line's code from the comment that holds the mark, without knowing the language.

import { Refusal } from "../refusal.ts";

export const MARK = "@git-vsn";

/** A line in two layers. Each is as long as the line, with the other's text blanked out. */
export interface Layers {
  code: string;
  comment: string;
  /** Where the mark starts. */
  at: number;
}

/** The mark as a word of its own: not an address, nor a package's scope. */
export const MARK_WORD = /(?<![\w@])@git-vsn(?![\w/]|[.-]\w)/;
/** An apostrophe in a word (`don't`) or of a Rust lifetime (`&'a`) opens and closes no string. */
const STRING = /"(?:[^"\\]|\\.)*"|(?<![\w&])'[^']*'(?!\w)|`[^`]*`/g;
/** What opens a comment in some language. */
const OPENER = new RegExp(
  [
    /<!--|<%?#|\{#|\/[/*]+!?|\(\*|\{-/, // markup, templates, C, Pascal and Haskell
    /--+|::|[#;%!'"]+/, // a quote with no partner does in Basic and in Vim
    /(?<=^\s*)(\*|\.\.(?= ))/, // the next line of a block comment, and reStructuredText
    /\b(rem|dnl)\b/,
  ].map(({ source }) => source).join("|"),
  "gi",
);
/** Between spaces, these mean nothing but a comment. */
const SURE_OPENER = /(?<=\s)(#+|\/[/*]+|<!--)\s/;
const CLOSER = /\*\/|-->|\*\)|-\}|[#%]>/;

/** Null if the mark is in a string, or in no comment. */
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

/** The code of a line that has no mark. */
export function codeOf(line: string): string {
  const bare = withoutStrings(line);
  if (isAllComment(bare)) return "";
  const start = bare.search(SURE_OPENER);
  return start < 0 ? line : line.slice(0, start);
}

/** The line less the string in double quotes that holds the mark, if one does. */
export function outsideMention(line: string): string {
  return line.replace(STRING, (text) => text[0] === '"' && text.includes(MARK) ? "" : text);
}

export function blank(text: string, start: number, end: number): string {
  return text.slice(0, start).padEnd(end) + text.slice(end);
}

function withoutStrings(line: string): string {
  return line.replace(STRING, (string) => "_".repeat(string.length - 1).padEnd(string.length));
}

/** Most openers are code in some other language, so only the last before the mark is believed. */
function commentStart(before: string): number {
  if (isAllComment(before)) return 0;
  const openers = [...before.matchAll(OPENER)].map(({ index }) => index);
  const last = openers.findLast((at) => isSetOff(before.slice(0, at))) ?? openers.at(-1) ?? -1;
  const sure = before.search(SURE_OPENER);
  return sure < 0 ? last : Math.min(sure, last);
}

/** The `--` of `v = 1 -- don't edit`, where the `'` is not. */
function isSetOff(before: string): boolean {
  return /\S\s+$/.test(before);
}

/** `# note`, but not `#define`, `%global`, or a comment that closes before some code. */
function isAllComment(text: string): boolean {
  const [opener] = text.matchAll(OPENER);
  if (opener?.index !== text.search(/\S/)) return false;
  const isWordOfItsOwn = /^(\s|$)/.test(text.slice(opener.index + opener[0].length));
  return isWordOfItsOwn && !CLOSER.test(text);
}
