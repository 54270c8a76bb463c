// Says which facts a call must find out. On a long history each can cost most of a second, so the
// steps in this folder do only what is asked for here.

import type { Need } from "../facts.ts";
import type { GivenOptions } from "../options/mod.ts";
import type { AskedCommit } from "./asked_commit.ts";
import { isPart } from "../rules/next_version.ts";

export interface Request {
  /**
   * The commit, if the caller has already resolved it. Reading the ref again could give another
   * commit.
   */
  asked?: AskedCommit;
  /**
   * A missing base tag is an error. This is false for a format such as `{sha}`, which needs no tag.
   */
  failsWithoutBase: boolean;
  distance: boolean;
  commitDate: boolean;
  commits: boolean;
  rivalTag: boolean;
  /** All the skipped tags and modified files must be found, because a message may list them. */
  details: boolean;
  /** Only the version's text is wanted, so GIT_VSN can be printed without reading anything else. */
  isPlain: boolean;
}

/**
 * Builds the request. `needs` are the facts that the call prints or writes, and are undefined for
 * the default format.
 */
export function requestFor(given: Partial<GivenOptions>, needs?: readonly Need[]): Request {
  const { requireRelease = false, onExplain, count, pre, as } = given;
  const isNeeded = (need: Need): boolean => needs?.includes(need) ?? need === "version";
  return {
    // `--as 0.1.0` works in a project with no tag, but `--as minor` needs a release to step from.
    failsWithoutBase: as ? isPart(as) : isNeeded("version") || requireRelease,
    distance: isNeeded("distance") || onExplain !== undefined,
    commitDate: isNeeded("commitDate"),
    commits: isNeeded("commits"),
    rivalTag: isNeeded("rivalTag"),
    details: requireRelease || onExplain !== undefined || as !== undefined,
    isPlain: !(needs || requireRelease || count || pre),
  };
}
