// The format that follows a mark. What looks like one and cannot be read is refused.

import { GitVsnError, quote } from "../../errors.ts";
import { isFormatName, type ParsedFormat, parseFormat } from "../../format/mod.ts";
import { fromByteString } from "../content.ts";
import { Refusal } from "../refusal.ts";
import { MARK } from "./comment.ts";

/** The first that fits decides. Each captures the format, after a space, `:` or `--format`. */
const SPELLINGS = [
  /"([^"]*[{}][^"]*|[^" ]+)"/, // in quotes, a template may have spaces
  /'([^']*[{}][^']*|[^' ]+)'/,
  /`([^`]*[{}][^`]*|[^` ]+)`/,
  /((?=[^\s{]*\{)\S*\}(?:[\w.+~-]*\w)?)/, // app-{short}.tar.gz
  /([\w{](?:[\w{.+~-]*\w)?)/, // short, or a slip such as {major
].map(({ source }) => new RegExp(String.raw`^[ \t:=(]+(?:--format[ \t=]+)?${source}`));

/** One word amid punctuation, as in `@git-vsn [pep440]`. */
const LONE_WORD = /^\W+(\w+)\W*$/;
/** `--count` or `{minor}`, left over after the format. */
const FLAG_OR_PLACEHOLDER = /(?<!\S)--?[a-z][\w-]*|\{\w+\}/i;

/** `after` is the comment from the mark's end. `length` is how much of that names the format. */
export function formatAfterMark(after: string): { format: ParsedFormat | null; length: number } {
  const lone = LONE_WORD.exec(after);
  const match = SPELLINGS.map((spelling) => spelling.exec(after)).find(Boolean) ??
    (lone && isFormatName(lone[1]) ? lone : null);
  const length = match?.[0].length ?? 0;
  const [stray] = FLAG_OR_PLACEHOLDER.exec(after.slice(length)) ?? [];
  if (stray) {
    throw new Refusal(
      `has ${quote(stray)} after ${MARK}, which is no part of a format`,
      `name one format, and put a template that has spaces in quotes: ${MARK} "{major}, {minor}"`,
    );
  }
  return { format: match && parsed(fromByteString(match[1])), length };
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
