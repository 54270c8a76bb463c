// What lies between the base and the commit.

import { commitsTouching, pathsDiffer, type Range } from "../git/committed_paths.ts";
import type { Graph } from "../git/history.ts";
import type { Repository } from "../git/repository.ts";
import type { Settings } from "../options/mod.ts";
import type { Request } from "./request.ts";
import type { VersionTag } from "../rules/tags.ts";
import type { Search } from "./base.ts";

export interface Span {
  /** The commit to report, which `--path` may move back from the tip. */
  commit: string;
  /** Null if there is no base, or nobody asked. */
  distance: number | null;
  /** A shallow clone ends between the commit and its base. */
  isCutOff: boolean;
}

export async function measure(
  repo: Repository,
  { base, tip, since }: Search,
  elsewhere: VersionTag | null,
  options: Settings,
  request: Request,
): Promise<Span> {
  const hasVersion = base !== null || (elsewhere !== null && options.skipReleased === true);
  const isCounted = hasVersion && (request.distance || options.count || repo.isShallow);
  const range = { bottom: base && base.commit, tip, paths: options.path };
  const { bottom, paths } = range;
  if (bottom === tip) return { commit: tip, distance: 0, isCutOff: false };
  if (!isCounted && paths.length === 0) return { commit: tip, distance: null, isCutOff: false };

  const commits = await since();
  const isCutOff = repo.isShallow && [...commits.values()].some((parents) => parents.length === 0);
  if (paths.length === 0) return { commit: tip, distance: commits.size, isCutOff };
  const touching = await touchingPaths(repo, range, commits);
  return { commit: touching[0] ?? bottom, distance: isCounted ? touching.length : null, isCutOff };
}

async function touchingPaths(
  repo: Repository,
  range: Range,
  since: Graph,
): Promise<string[]> {
  const list = async (full: boolean): Promise<string[]> =>
    (await commitsTouching(repo, range, full)).filter((commit) => since.has(commit));
  const touching = await list(false);
  // Git's simplified history hides a merge that threw the base's changes away.
  return touching.length === 0 && await pathsDiffer(repo, range) ? list(true) : touching;
}
