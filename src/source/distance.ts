// What lies between the base and the commit.

import { GitVsnError, quote } from "../errors.ts";
import type { Need } from "../facts.ts";
import { commitsSince, commitsTouching, hasPath, pathsDiffer, type Range } from "../git/history.ts";
import type { Repository } from "../git/repository.ts";
import type { Settings } from "../settings.ts";
import type { Base } from "./base.ts";

/** The commit to report, which `--path` may move back from the tip, and its distance if needed. */
export async function measure(
  repo: Repository,
  { base, tip, needs }: { base: Base | null; tip: string; needs: ReadonlySet<Need> },
  settings: Settings,
): Promise<{ commit: string; distance: number | null }> {
  const { path: paths, count, onExplain } = settings;
  await checkPaths(repo, tip, paths);
  const bottom = base && base.commit;
  if (bottom === tip) return { commit: tip, distance: 0 };
  const isWanted = base && (needs.has("distance") || count || onExplain || repo.isShallow);
  if (!isWanted && paths.length === 0) return { commit: tip, distance: null };

  const roots: string[] = [];
  const since = await commitsSince(repo, { bottom, tips: [tip] }, (commit, parents) => {
    if (parents.length === 0) roots.push(commit);
  });
  if (repo.isShallow && roots.some((root) => since.has(root))) {
    settings.onWarning(
      `this shallow clone is cut off between the commit and ${base?.name}, so the base and the ` +
        "distance may be wrong; run git fetch --unshallow --tags",
    );
  }
  if (paths.length === 0) {
    onExplain?.(`distance: ${since.size}`);
    return { commit: tip, distance: since.size };
  }
  const touching = await touchingPaths(repo, { bottom, tip, paths }, since);
  const commit = touching[0] ?? bottom;
  onExplain?.(`distance: ${touching.length} under --path ${paths.join(", ")}, up to ${commit}`);
  return { commit, distance: base && touching.length };
}

async function touchingPaths(
  repo: Repository,
  range: Range,
  since: Set<string>,
): Promise<string[]> {
  const list = async (full: boolean): Promise<string[]> =>
    (await commitsTouching(repo, range, full)).filter((commit) => since.has(commit));
  const touching = await list(false);
  // Git's simplified history hides a merge that threw the base's changes away.
  return touching.length === 0 && await pathsDiffer(repo, range) ? list(true) : touching;
}

async function checkPaths(repo: Repository, tip: string, paths: string[]): Promise<void> {
  for (const path of paths) {
    if (await hasPath(repo, tip, path)) continue;
    throw new GitVsnError(
      "unknown_path",
      `Cannot use --path ${quote(path)}: it matches nothing in the commit; ` +
        "expected a committed folder or file, relative to the working directory",
    );
  }
}
