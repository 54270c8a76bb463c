// Turns the details of how the version was found into messages: the `--explain` lines, then any
// error, then the warnings.

import type { Settings } from "../options/mod.ts";
import type { Findings, UnreadConfig } from "./findings.ts";
import { warningsAbout } from "./warnings.ts";

export type { Findings, UnreadConfig };

/**
 * Sends the `--explain` lines and the warnings to the callbacks in `settings`. Throws if a needed
 * base tag is missing, or if `--require-release` is not met.
 */
export async function report(found: Findings, settings: Settings): Promise<void> {
  const lacksBase = found.kind === "repository" && found.advice.noBase;
  if (settings.onExplain || settings.requireRelease || lacksBase) {
    (await import("./reasons.ts")).explainAndCheck(found, settings);
  }
  for (const warning of warningsAbout(found, settings)) settings.onWarning(warning);
}
