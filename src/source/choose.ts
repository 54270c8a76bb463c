// Decides between the repository and an export's files.

import { nullIfExpected } from "../errors.ts";
import { isExpanded, type UnpackedArchive, VERSION_SOURCES } from "../unpacked/mod.ts";
import type { Repository } from "../git/repository.ts";
import { tracks } from "../git/work_tree.ts";
import { host } from "../host/mod.ts";
import { inside, upward } from "../host/paths.ts";
import { type CallContext, findRepository, isSelected, nearestGitDir } from "./find_repository.ts";

export async function chooseSource(
  dir: string,
  context: CallContext,
): Promise<Repository | UnpackedArchive | null> {
  const dirs = upward(dir);
  let repo: Repository | null;
  try {
    repo = await findRepository(dir, context);
  } catch (error) {
    // When git cannot be asked, only an export strictly below the repository's root may answer.
    nullIfExpected(error);
    if (isSelected(context)) throw error;
    const found = await findUnpacked(below(dirs, (await nearestGitDir(dir))?.top), isExpanded);
    if (found) return found;
    throw error;
  }
  if (!repo) return findUnpacked(dirs);
  const nested = below(dirs, repo.root ?? repo.gitDir);
  return await findUnpacked(nested, (found) => isForeign(found, repo)) ?? repo;
}

/** Those of `dirs` that come before `root`. */
export function below(dirs: string[], root?: string | null): string[] {
  return root && dirs.includes(root) ? dirs.slice(0, dirs.indexOf(root)) : [];
}

/** The nearest marker if it counts, else the nearest archival file if that does. */
export async function findUnpacked(
  dirs: string[],
  counts: (found: UnpackedArchive) => Promise<boolean> = () => Promise.resolve(true),
): Promise<UnpackedArchive | null> {
  for (const [kind, name] of VERSION_SOURCES) {
    for (const dir of dirs) {
      const found = { kind, dir, file: inside(dir, name) };
      if (!(await host.stat(found.file))?.isFile) continue;
      if (await counts(found)) return found;
      break;
    }
  }
  return null;
}

/** Whether an export below the root was unpacked there, and is no part of the repository's project. */
async function isForeign(found: UnpackedArchive, repo: Repository): Promise<boolean> {
  if (!await isExpanded(found)) return false;
  // Where git cannot say, the export is believed.
  const isTracked = (path: string): Promise<boolean | null> =>
    tracks(repo, path).catch(nullIfExpected);
  return await isTracked(found.file) !== false || !await isTracked(found.dir);
}
