import type { Need } from "../facts.ts";
import type { BaseOptions } from "./base.ts";

export interface HistoryOptions extends BaseOptions {
  rev?: string;
  branch?: string;
  path: string[];
  count?: boolean;
  skipReleased?: boolean;
  allowUnpushed?: boolean;
}

/** What a run asks of history. */
export interface Wanted {
  options: HistoryOptions;
  needs: ReadonlySet<Need>;
}
