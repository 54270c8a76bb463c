// Finds out whether the tracked files differ from the commit.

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
  | { state: "not_looked_at" }
  | { state: "clean"; stale: StaleFile[] }
  /** `paths` is sure to list every modified file only if `Request.details` is set. */
  | { state: "modified"; paths: string[] }
  | { state: "broken"; reason: string };

export const NOT_LOOKED_AT: FileState = { state: "not_looked_at" };

/**
 * A file that still has a version from an earlier `git-vsn write`. That version is neither the
 * commit's version nor the value that is committed in the file. For example, `package.json` still
 * says `1.3.0-pre` after v1.3.0 is tagged.
 */
export interface StaleFile {
  path: string;
  /** The stale version, in quotes for a message. */
  value: string;
  /** The folder of the config file that declares the file, if one does. */
  configDir?: string | undefined;
  /** True if the value is a dependency on another package, so that only an undo corrects it. */
  isPin?: boolean;
}

export interface Verdict {
  /** The user's own edits, that is, the files in which more than the version has changed. */
  edits: Change[];
  /** The files with a stale version. They are looked for only with `--require-release`. */
  stale: StaleFile[];
}

/**
 * Separates a repository's modified files into those that the user edited, and those in which
 * git-vsn only wrote a version.
 */
export type ChangeJudge = (repo: Repository, changes: Change[]) => Promise<Verdict>;

export async function fileState(
  repo: Repository,
  { path, ignoreModified }: { path: string[]; ignoreModified: string[] },
  judge: ChangeJudge,
): Promise<FileState> {
  if (repo.isBare) return NOT_LOOKED_AT;
  const stale: StaleFile[] = [];
  async function editsAmong(inner: Repository, all: Change[]): Promise<Change[]> {
    const changes = all.length && ignoreModified.length
      ? await (await import("./paths.ts")).changesOutside(
        { dir: repo.dir, root: inner.root },
        all,
        ignoreModified,
      )
      : all;
    if (!changes.some(({ blobs }) => blobs)) return changes;
    const verdict = await judge(inner, changes.filter(({ blobs }) => blobs));
    stale.push(...verdict.stale);
    return [...verdict.edits, ...changes.filter(({ blobs }) => !blobs)];
  }
  const found = await deepStatus(repo, path, editsAmong);
  if ("broken" in found) return { state: "broken", reason: found.broken };
  const paths = found.changes.map((change) => change.path);
  return paths.length ? { state: "modified", paths } : { state: "clean", stale };
}

/**
 * Works like `git status`, but lists the modified files inside submodules. Git would name only the
 * submodule, and a submodule's settings can hide changes in its own submodules.
 */
async function deepStatus(
  repo: Repository,
  paths: string[],
  editsAmong: (repo: Repository, changes: Change[]) => Promise<Change[]>,
): Promise<Status> {
  const { root } = repo;
  const found = await status(repo, paths);
  if ("broken" in found || !root) return found;
  let changes = await editsAmong(repo, found.changes);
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
    const inner = await deepStatus(submodule, [], editsAmong);
    if ("broken" in inner) return inner;
    changes = changes.filter((change) => change !== listed)
      .concat(inner.changes.map((change) => ({ path: `${path}/${change.path}`, blobs: null })));
  }
  return { changes };
}

async function hasSubmodules(dir: string): Promise<boolean> {
  return await host.stat(inside(dir, ".gitmodules")) !== null;
}
