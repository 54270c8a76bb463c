// Prints the `--explain` lines, throws the error for a missing base tag, and enforces
// `--require-release`. Most runs need none of these, so this file is loaded on demand.

import type { Settings } from "../options/mod.ts";
import { explain } from "./explain.ts";
import type { Findings } from "./findings.ts";
import { noBase } from "./no_base.ts";
import { checkRelease } from "./not_a_release.ts";

export function explainAndCheck(found: Findings, settings: Settings): void {
  const { onExplain, requireRelease } = settings;
  if (onExplain) explain(found, settings).forEach((line) => onExplain(line));
  if (found.kind === "repository" && found.advice.noBase) throw noBase(found, settings);
  if (!requireRelease) return;
  checkRelease(found, settings);
  onExplain?.("release: the commit is tagged and not dirty, as --require-release demands");
}
