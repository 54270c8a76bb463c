import type { ArchivalFindings, VsnFileFindings } from "../unpacked/mod.ts";
import type { Facts } from "../facts.ts";
import type { Advice } from "../repository/advice.ts";
import type { RepositoryFindings } from "../repository/mod.ts";

/**
 * Holds the version, tag and commit (the facts), and the details of how they were found in GIT_VSN,
 * an archive or the repository. Messages are built from these details.
 */
export type Findings =
  | VariableFindings
  | VsnFileFindings
  | ArchivalFindings
  | AdvisedFindings;

export type AdvisedFindings = RepositoryFindings & ForeignSigns & { advice: Advice };

export interface VariableFindings {
  kind: "variable";
  facts: Facts;
  /** Names the repository or file that supplied the facts which GIT_VSN's text lacks. */
  factsFrom?: string;
}

/** Signs that the enclosing repository may belong to another project. */
interface ForeignSigns {
  /** Git tracks `.git-vsn` and `.git-vsn.json` at the root. */
  hasVsnFiles: boolean;
  /** Git tracks nothing in the config file's folder. */
  isConfigUntracked: boolean;
}
