// Words what a source found: the reasoning, then any refusal, then the warnings.

import type { Settings } from "../options/mod.ts";
import type { Findings } from "./findings.ts";
import { warningsAbout } from "./warnings.ts";

export type { Findings };

/** Throws if the findings give no version that the caller can use. */
export async function report(found: Findings, settings: Settings): Promise<void> {
  const lacksBase = found.kind === "repository" && found.advice.noBase;
  if (settings.onExplain || settings.requireRelease || lacksBase) {
    (await import("./reasons.ts")).explainAndCheck(found, settings);
  }
  for (const warning of warningsAbout(found, settings)) settings.onWarning(warning);
}
