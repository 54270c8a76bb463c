// What a call must find out. On a long history each of these can cost most of a second, so the
// steps in repository/ do only what is asked for here.

import type { Need } from "../facts.ts";
import type { GivenOptions } from "../options/mod.ts";
import type { AskedCommit } from "./asked_commit.ts";
import { isPart } from "../rules/next_version.ts";

export interface Request {
  /** The commit, if the caller has resolved it: a ref could move before it is read again. */
  asked?: AskedCommit;
  /** False for a format such as `{sha}`, which needs no tag. */
  failsWithoutBase: boolean;
  distance: boolean;
  commitDate: boolean;
  commits: boolean;
  rivalTag: boolean;
  /** A message may list the skipped tags and the modified files, so one of each is not enough. */
  details: boolean;
  /** Only the version's own text is wanted, so `GIT_VSN` can answer alone. */
  isPlain: boolean;
}

/** `needs` are those of all that the call prints and writes. A plain call names none. */
export function requestFor(given: Partial<GivenOptions>, needs?: readonly Need[]): Request {
  const { requireRelease = false, onExplain, count, pre, as } = given;
  const isNeeded = (need: Need): boolean => needs?.includes(need) ?? need === "version";
  return {
    // The first release of all can be named outright, but not as a step from the last.
    failsWithoutBase: as ? isPart(as) : isNeeded("version") || requireRelease,
    distance: isNeeded("distance") || onExplain !== undefined,
    commitDate: isNeeded("commitDate"),
    commits: isNeeded("commits"),
    rivalTag: isNeeded("rivalTag"),
    details: requireRelease || onExplain !== undefined || as !== undefined,
    isPlain: !(needs || requireRelease || count || pre),
  };
}
