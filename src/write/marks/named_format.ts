// Reads the format that may follow a mark, such as the `short` of `# @git-vsn short`. Text there
// that looks like a format but is not a valid one is an error.

import { certain, GitVsnError, quote } from "../../errors.ts";
import { isFormatName, type ParsedFormat, parseFormat } from "../../format/mod.ts";
import { fromByteString } from "../content.ts";
import { Refusal } from "../refusal.ts";
import { MARK } from "./comment.ts";

/**
 * These patterns match the ways to write a format after a mark, such as `@git-vsn short`,
 * `@git-vsn: "short"` or `@git-vsn --format short`. Each captures the format, and the first that
 * matches is used.
 */
const SPELLINGS = [
  /"([^"]*[{}][^"]*|[^" ]+)"/, // in quotes, a template may have spaces
  /'([^']*[{}][^']*|[^' ]+)'/,
  /`([^`]*[{}][^`]*|[^` ]+)`/,
  /((?=[^\s{]*\{)\S*\}(?:[\w.+~-]*\w)?)/, // app-{short}.tar.gz
  /([\w{](?:[\w{.+~-]*\w)?)/, // short, or a typo such as {major
].map(({ source }) => new RegExp(String.raw`^[ \t:=(]+(?:--format[ \t=]+)?${source}`));

/** Matches a single word with punctuation around it, as in `@git-vsn [pep440]`. */
const LONE_WORD = /^\W+(\w+)\W*$/;
/**
 * Matches a flag such as `--count`, or a placeholder such as `{minor}`. In a mark, such text after
 * the format is an error, because its author would expect it to have an effect.
 */
const FLAG_OR_PLACEHOLDER = /(?<!\S)--?[a-z][\w-]*|\{\w+\}/i;

/**
 * Returns the format that a mark names, or null if it names none. `after` is the rest of the
 * comment after the mark. The returned `length` is the offset in `after` at which the format ends,
 * or 0.
 */
export function formatAfterMark(after: string): { format: ParsedFormat | null; length: number } {
  const lone = LONE_WORD.exec(after);
  const match = SPELLINGS.map((spelling) => spelling.exec(after)).find(Boolean) ??
    (lone && isFormatName(certain(lone[1])) ? lone : null);
  const length = match?.[0].length ?? 0;
  const [stray] = FLAG_OR_PLACEHOLDER.exec(after.slice(length)) ?? [];
  if (stray) {
    throw new Refusal(
      `has ${quote(stray)} after ${MARK}, which is not part of a format`,
      `name one format, and put a template that has spaces in quotes: ${MARK} "{major}, {minor}"`,
    );
  }
  return { format: match && parsed(fromByteString(certain(match[1]))), length };
}

function parsed(text: string): ParsedFormat {
  try {
    return parseFormat(text);
  } catch (error) {
    if (!(error instanceof GitVsnError)) throw error;
    throw new Refusal(
      `has ${quote(text)} after ${MARK}, which is not a format`,
      "name one such as short, pep440 or {major}.{minor}, or nothing",
    );
  }
}
