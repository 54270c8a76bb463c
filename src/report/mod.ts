// Words what a source found: the reasoning, then any refusal, then the warnings.

import type { Settings } from "../options/mod.ts";
import type { Findings } from "./findings.ts";
import { warningsAbout } from "./warnings.ts";

export type { Findings };

/** Throws if the findings give no version that the caller can use. */
export async function report(
  found: Findings,
  settings: Settings,
  needsTag: boolean,
): Promise<void> {
  const { onExplain, onWarning, requireRelease, path } = settings;
  if (onExplain) {
    (await import("./explain.ts")).explain(found, settings).forEach((line) => onExplain(line));
  }
  if (found.kind === "repository" && !found.step) {
    // Without the whole history, the last commit to touch a path is not known either.
    const isLost = needsTag || (found.repo.isShallow && path.length > 0);
    if (isLost) throw await (await import("./no_base.ts")).noBase(found, settings);
  }
  if (requireRelease) {
    (await import("./not_a_release.ts")).checkRelease(found, settings);
    onExplain?.("release: tagged and without a mark, as --require-release demands");
  }
  for (const warning of await warningsAbout(found, settings)) onWarning(warning);
}
