// Turns the details of how the version was found into messages: the `--explain` lines, then any
// error, then the warnings.

import type { Settings } from "../options/mod.ts";
import type { Findings } from "./findings.ts";
import { warningsAbout } from "./warnings.ts";

export type { Findings };

/** Passes on the messages, and throws if there is no version that the caller can use. */
export async function report(found: Findings, settings: Settings): Promise<void> {
  const lacksBase = found.kind === "repository" && found.advice.noBase;
  if (settings.onExplain || settings.requireRelease || lacksBase) {
    (await import("./reasons.ts")).explainAndCheck(found, settings);
  }
  for (const warning of warningsAbout(found, settings)) settings.onWarning(warning);
}
