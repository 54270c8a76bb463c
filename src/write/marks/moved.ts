// Recognises a mark that a code formatter has moved away from its version. Prettier and rustfmt put
// a comment that follows `{` on the next line. Any formatter may wrap a long statement, and the
// comment then stays on the statement's last line.

import { quote } from "../../errors.ts";
import type { ParsedFormat } from "../../format/mod.ts";
import { fromByteString } from "../content.ts";
import { Refusal, unlessRefused } from "../refusal.ts";
import { codeOf } from "./comment.ts";
import { findValue } from "./find_value.ts";

/** A line that has a version but no mark, and from which a mark below it may have been moved. */
export interface VersionAbove {
  number: number;
  code: string;
  /**
   * Says how this line relates to the mark below it.
   * - `wrapped`: the line is inside a statement, and the mark is on that statement's last line.
   * - `opens_block`: the line ends in an opening bracket, and the mark is on the next line.
   * - `plain`: the mark is on the next line, and nothing suggests that it was moved there.
   */
  kind: "wrapped" | "opens_block" | "plain";
}

const OPENS_BLOCK = /[{([]\s*$/;
const CLOSES_BRACKET = /^\s*[)\]}]/;

/**
 * Returns the line from which a formatter may have moved a mark, or null if there is none. `line`
 * is the text of the line that has the mark now, and `number` is its line number. `above` lists the
 * lines before it, starting after the previous marked line.
 */
export function versionAbove(
  line: string,
  number: number,
  above: string[],
  format: ParsedFormat,
): VersionAbove | null {
  for (const [i, text] of above.toReversed().entries()) {
    const isWrapped = CLOSES_BRACKET.test(line) && text.search(/\S/) > line.search(/\S/);
    if (i > 0 && !isWrapped) break;
    const code = codeOf(text);
    if (unlessRefused(() => findValue(code, format))) {
      const kind = isWrapped ? "wrapped" : OPENS_BLOCK.test(code) ? "opens_block" : "plain";
      return { number: number - 1 - i, code, kind };
    }
    if (!isWrapped) break;
  }
  return null;
}

/**
 * Returns the error for a mark that may have been meant for an earlier line. The error advises
 * moving the mark above that line. If nothing suggests that a formatter moved the mark, the error
 * also gives `otherwise`, which is the advice in case the mark is where the user wants it.
 */
export function movedDown(
  problem: string,
  { number, code, kind }: VersionAbove,
  otherwise?: string,
): Refusal {
  const source = `line ${number}, ${quote(fromByteString(code.trim()))}`;
  const move = "move the mark to a line of its own above that line";
  return new Refusal(
    problem,
    kind === "plain" && otherwise
      ? `if the mark is meant for ${source}, ${move}; otherwise ${otherwise}`
      : `a formatter may have moved the mark down from ${source}; ${move}`,
  );
}

/**
 * Returns a warning if the line above a mark opens a block and has an unmarked `0.0.0`. The mark
 * was then probably meant for that placeholder, although the line below has a version too.
 */
export function missedPlaceholder(source: VersionAbove | null): string | null {
  if (source?.kind !== "opens_block" || !/(?<![\d.])0\.0\.0(?!\.?\d)/.test(source.code)) {
    return null;
  }
  return `gets the version, but ${movedDown("", source).remedy}`;
}
