// A file is the user's text, with places in it that we write. A write fills them from the facts, and
// taking it back fills them from the commit's copy. Nothing else in the file ever changes.

import type { Facts } from "../facts.ts";
import type { ParsedFormat } from "../format/mod.ts";

export interface Place {
  /** Finds the same place in another copy of the file. */
  id: string;
  start: number;
  end: number;
  format: ParsedFormat;
  textFor(facts: Facts): string;
  /** For a place that the file lacks yet: what a write adds before the value, and after it. */
  frame?: [string, string];
  /** For a whole file that no write has left as it is. A write refuses `users_text`. */
  holds?: "stand_in" | "users_text";
  /** For a marked line: its number. */
  line?: number;
  /** The place is a pin in a `package.json`, which the lock files of pnpm and Yarn repeat. */
  isNpmPin?: boolean;
  /** What may surprise the user when it gets this text. `label` is that of `--pre`. */
  warning?(text: string, label: string): string | null;
}

/** Replaces each range, in one pass. */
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
