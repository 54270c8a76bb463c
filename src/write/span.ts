// A version span is a range in a file that git-vsn writes, such as the `1.2.0` in
// `VERSION = "1.2.0"`. A write puts the new value there, and `--undo` puts the committed value
// back. The rest of the file is the user's, and never changes.

import type { Facts } from "../facts.ts";
import type { ParsedFormat } from "../format/mod.ts";

export interface VersionSpan {
  /**
   * A name that this span keeps when its value changes, such as its JSON key. It is used to find
   * the same span in another copy of the file, such as the committed one.
   */
  id: string;
  start: number;
  end: number;
  format: ParsedFormat;
  textFor(facts: Facts): string;
  /**
   * The text that a write must add before and after the value, if the file has no place for the
   * value yet. In an env file with no GIT_VSN line, it is `["GIT_VSN=", "\n"]`.
   */
  frame?: [string, string];
  /**
   * Says what the file holds now, if the version span is the whole file and git-vsn did not write
   * its text. A "stand_in" such as `dev` may be replaced. A write refuses to replace "users_text".
   */
  holds?: "stand_in" | "users_text";
  /** The line's number, if the version span is on a marked line. */
  line?: number;
  /** This is true if the span is the version in a dependency, in a JSON file. */
  isPin?: boolean;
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
