// Whether the files differ from the commit.

import { openSubmodule, type Repository } from "../git/repository.ts";
import {
  type Change,
  declaredSubmodules,
  listSubmodules,
  type Status,
  status,
} from "../git/work_tree.ts";
import { host } from "../host/mod.ts";
import { inside } from "../host/paths.ts";

export type FileState =
  | { state: "not_looked_at" | "clean" }
  | { state: "modified"; paths: string[] }
  | { state: "broken"; reason: string };

export const NOT_LOOKED_AT: FileState = { state: "not_looked_at" };

/** Gives those of a repository's changes that are the user's, and do more than set the version. */
export type ChangeJudge = (repo: Repository, changes: Change[]) => Promise<Change[]>;

export async function fileState(
  repo: Repository,
  { path, ignoreModified }: { path: string[]; ignoreModified: string[] },
  judge: ChangeJudge,
): Promise<FileState> {
  if (repo.isBare) return NOT_LOOKED_AT;
  const found = await deepStatus(repo, path, judge);
  if ("broken" in found) return { state: "broken", reason: found.broken };
  const changes = found.changes.length && ignoreModified.length
    ? await (await import("./paths.ts")).changesOutside(repo, found.changes, ignoreModified)
    : found.changes;
  const paths = changes.map((change) => change.path);
  return paths.length ? { state: "modified", paths } : { state: "clean" };
}

/**
 * Names the files that changed inside submodules. Git would name only the submodule, and would
 * let one of them hide the changes in its own submodules.
 */
async function deepStatus(
  repo: Repository,
  paths: string[],
  judge: ChangeJudge,
): Promise<Status> {
  const { root } = repo;
  const found = await status(repo, paths);
  if ("broken" in found || !root) return found;
  let { changes } = found;
  if (changes.some((change) => change.blobs)) changes = await judge(repo, changes);
  if (!await hasSubmodules(root)) return { changes };
  let inScope: Map<string, string> | undefined;
  const isInScope = async (path: string): Promise<boolean> =>
    (inScope ??= await listSubmodules(repo, "HEAD", paths.length ? paths : [root])).has(path);
  for (const path of await declaredSubmodules(repo, root)) {
    const listed = changes.find((change) => change.path === path);
    const mayHide = !listed && await hasSubmodules(inside(root, path)) &&
      await isInScope(path);
    const submodule = (mayHide || listed?.isInsideSubmodule) && await openSubmodule(repo, path);
    if (!submodule) continue;
    const inner = await deepStatus(submodule, [], judge);
    if ("broken" in inner) return inner;
    changes = changes.filter((change) => change !== listed)
      .concat(inner.changes.map((change) => ({ path: `${path}/${change.path}`, blobs: null })));
  }
  return { changes };
}

async function hasSubmodules(dir: string): Promise<boolean> {
  return await host.stat(inside(dir, ".gitmodules")) !== null;
}
