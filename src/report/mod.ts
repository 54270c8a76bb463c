// Words what a source found: the reasoning, then any refusal, then the warnings.

import type { Settings } from "../options/mod.ts";
import { explain } from "./explain.ts";
import type { Findings } from "./findings.ts";
import { noBase } from "./no_base.ts";
import { checkRelease } from "./not_a_release.ts";
import { warningsAbout } from "./warnings.ts";

export type { Findings };

/** Throws if the findings give no version that the caller can use. */
export function report(found: Findings, settings: Settings): void {
  const { onExplain, onWarning, requireRelease } = settings;
  if (onExplain) explain(found, settings).forEach((line) => onExplain(line));
  if (found.kind === "repository" && found.advice.noBase) throw noBase(found, settings);
  if (requireRelease) {
    checkRelease(found, settings);
    onExplain?.("release: tagged and without a mark, as --require-release demands");
  }
  for (const warning of warningsAbout(found, settings)) onWarning(warning);
}
