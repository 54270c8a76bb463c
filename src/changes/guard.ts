// Finds versions that an earlier build left in a file, so that `--require-release` can refuse them.
// Each place that git-vsn writes must hold either its committed value or this release's version.

import { nullIfExpected, quote } from "../errors.ts";
import type { Facts } from "../facts.ts";
import { factsBehind } from "../format/recognise.ts";
import type { StaleFile } from "../repository/mod.ts";
import { fromByteString } from "../write/content.ts";
import { NUMBERED_WORD } from "../write/marks/find_value.ts";
import type { OutputFile } from "../write/files/output_file.ts";
import { unlessRefused } from "../write/refusal.ts";
import type { Packages } from "./packages.ts";
import type { SpanValue, TakenBack } from "./take_back.ts";

export async function staleValue(
  file: OutputFile,
  { written }: TakenBack,
  packages: Packages,
): Promise<StaleFile | null> {
  for (const value of written) {
    const candidates = await packages.factsFor(file, value.span.format.needs);
    const [version] = value.text.match(NUMBERED_WORD) ?? [];
    const isRight = (facts: Facts): boolean =>
      holdsVersionOf(facts, value) || (version !== undefined && isVersionOf(facts, version, file));
    if (candidates.some(isRight)) continue;
    return { path: file.path, value: shownValue(value), configDir: file.declaredIn?.dir };
  }
  return null;
}

/** Returns whether `text` is exactly what git-vsn would write at `span`, given these facts. */
export function holdsVersionOf(facts: Facts, { span, text }: SpanValue): boolean {
  try {
    return text === unlessRefused(() => span.textFor(facts));
  } catch (error) {
    return nullIfExpected(error) ?? false;
  }
}

/** Quotes a value for a message. If the value contains a version, only that version is shown. */
export function shownValue({ text }: SpanValue): string {
  const [version = text.trim().replace(/^"(.*)"$/, "$1")] = text.match(NUMBERED_WORD) ?? [];
  return quote(fromByteString(version));
}

/**
 * Returns whether `version` is this commit's version without `.dirty`. Any named format is
 * accepted, with or without flags such as `--count`, because an earlier call may have used other
 * flags.
 */
function isVersionOf(facts: Facts, version: string, { declaredIn }: OutputFile): boolean {
  const number = version.replace(/^v/i, "");
  if (factsBehind(number, facts)?.parts?.suffix === null) return true;
  // An undeclared file may have been written by an earlier `--write`, whose template is not known.
  // So `1.2`, `1.2.3` and `1.2.3.N` are all accepted for version 1.2.3.
  const { major, minor, patch } = facts.parts ?? {};
  return !declaredIn &&
    new RegExp(String.raw`^${major}\.${minor}(\.${patch}(\.\d+)?)?$`).test(number);
}
