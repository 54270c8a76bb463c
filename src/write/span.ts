// A version span is a range in a file that git-vsn writes. A write fills each version span from the
// facts, and `--undo` fills it from the commit's copy. The rest of the file is the user's, and
// never changes.

import type { Facts } from "../facts.ts";
import type { ParsedFormat } from "../format/mod.ts";

export interface VersionSpan {
  /** Identifies the same version span in another copy of the file. */
  id: string;
  start: number;
  end: number;
  format: ParsedFormat;
  textFor(facts: Facts): string;
  /**
   * If the file does not have the version span yet, this is the text that a write adds before and
   * after the value.
   */
  frame?: [string, string];
  /**
   * Says what the file holds now, if the version span is the whole file and git-vsn did not write
   * its text. A "stand_in" such as `dev` may be replaced. A write refuses to replace "users_text".
   */
  holds?: "stand_in" | "users_text";
  /** The line's number, if the version span is on a marked line. */
  line?: number;
  /**
   * The version span is a pin in a `package.json`, which the lock files of pnpm and Yarn repeat.
   */
  isNpmPin?: boolean;
  /**
   * Returns a warning if writing this text may surprise the user. `label` is the value of `--pre`.
   */
  warning?(text: string, label: string): string | null;
}

/** Returns the text with each range replaced by what `textOf` gives for it. */
export function fill<T extends { start: number; end: number }>(
  text: string,
  ranges: T[],
  textOf: (range: T) => string,
): string {
  let edited = "";
  let copied = 0;
  for (const range of ranges.toSorted((a, b) => a.start - b.start)) {
    edited += text.slice(copied, range.start) + textOf(range);
    copied = range.end;
  }
  return edited + text.slice(copied);
}
