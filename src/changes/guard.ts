// For `--require-release`: a place that we write holds what the commit holds, or this release's version.

import { nullIfExpected } from "../errors.ts";
import type { Facts } from "../facts.ts";
import { factsBehind } from "../format/recognise.ts";
import type { StaleFile } from "../repository/mod.ts";
import { fromByteString } from "../write/content.ts";
import { NUMBERED_WORD } from "../write/marks/find_value.ts";
import type { OutputFile } from "../write/output_file.ts";
import type { Place } from "../write/place.ts";
import { unlessRefused } from "../write/refusal.ts";
import type { Packages } from "./packages.ts";
import type { TakenBack } from "./take_back.ts";

export async function staleValue(
  file: OutputFile,
  { written }: TakenBack,
  packages: Packages,
): Promise<StaleFile | null> {
  for (const { place, text } of written) {
    const candidates = await packages.factsFor(file, place.format.needs);
    const [version] = text.match(NUMBERED_WORD) ?? [];
    const isRight = (facts: Facts): boolean =>
      text === textFor(place, facts) ||
      (version !== undefined && isVersionOf(facts, version, file));
    if (candidates.some(isRight)) continue;
    return {
      path: file.path,
      value: fromByteString(version ?? text).trim(),
      configDir: file.declaredIn?.dir,
    };
  }
  return null;
}

function textFor(place: Place, facts: Facts): string | null {
  try {
    return unlessRefused(() => place.textFor(facts));
  } catch (error) {
    return nullIfExpected(error);
  }
}

/** It may have been written with other flags, or in another format. */
function isVersionOf(facts: Facts, version: string, { declaredIn }: OutputFile): boolean {
  const number = version.replace(/^v/i, "");
  if (factsBehind(number, facts)?.parts?.suffix === null) return true;
  // Nothing says which template an earlier `--write` had. Those of plain numbers are the usual ones.
  const { major, minor, patch } = facts.parts ?? {};
  return !declaredIn &&
    new RegExp(String.raw`^${major}\.${minor}(\.${patch}(\.\d+)?)?$`).test(number);
}
