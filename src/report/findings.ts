import type { ArchivalFindings, VsnFileFindings } from "../unpacked/mod.ts";
import type { Facts } from "../facts.ts";
import type { Advice } from "../repository/advice.ts";
import type { RepositoryFindings } from "../repository/mod.ts";

/** The facts, and how a source came by them. */
export type Findings =
  | VariableFindings
  | VsnFileFindings
  | ArchivalFindings
  | AdvisedFindings;

export type AdvisedFindings = RepositoryFindings & ForeignSigns & { advice: Advice };

export interface VariableFindings {
  kind: "variable";
  facts: Facts;
  /** What gave the facts that the text lacks. */
  factsFrom?: string;
}

/** Signs that a repository is not the project's own. */
interface ForeignSigns {
  /** Git tracks an archive's two files at the root. */
  hasVsnFiles: boolean;
  /** Git tracks nothing in the config file's folder. */
  isConfigUntracked: boolean;
}
