import type { ArchivalFindings, MarkerFindings } from "../export/mod.ts";
import type { Facts } from "../facts.ts";
import type { RepositoryFindings } from "../repository/mod.ts";

/** The facts, and how a source came by them. */
export type Findings =
  | VariableFindings
  | MarkerFindings
  | ArchivalFindings
  | (RepositoryFindings & ForeignSigns);

export interface VariableFindings {
  kind: "variable";
  facts: Facts;
  /** What gave the facts that the text lacks. */
  factsFrom?: string;
}

/** Signs that a repository is not the project's own. */
export interface ForeignSigns {
  /** Git tracks an archive's two files at the root. */
  hasMarkers: boolean;
  /** Git tracks nothing in the config file's folder. */
  isConfigUntracked: boolean;
}
