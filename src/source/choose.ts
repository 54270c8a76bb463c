// Decides whether the version comes from the repository or from an unpacked archive.

import { nullIfExpected, nullUnlessDenied } from "../errors.ts";
import { isExpanded, type UnpackedArchive, VERSION_SOURCES } from "../unpacked/mod.ts";
import { openRepository, type Repository } from "../git/repository.ts";
import type { Git } from "../git/run.ts";
import { tracks } from "../git/work_tree.ts";
import { host } from "../host/mod.ts";
import { inside, upward } from "../host/paths.ts";
import {
  type CallContext,
  findRepository,
  gitIn,
  isSelected,
  nearestGitDir,
} from "./find_repository.ts";

export async function chooseSource(
  dir: string,
  context: CallContext,
): Promise<Repository | UnpackedArchive | null> {
  const dirs = upward(dir);
  let repo: Repository | null;
  try {
    repo = await findRepository(dir, context);
  } catch (error) {
    // If git cannot open the repository, look for an unpacked archive in the folders below the
    // repository's root. A `.git-vsn` at the root itself is not used, and git's error is thrown.
    nullIfExpected(error);
    if (isSelected(context)) throw error;
    const stop = await nearestGitDir(dir);
    // A `.git-vsn` that an earlier build has left in a repository must not give the version. If
    // Deno denied access to the folders above, only git can tell whether they are in a repository.
    const git = stop?.denied?.code === "permission" ? gitIfAllowed(dir, context) : null;
    const counts = (found: UnpackedArchive): Promise<boolean> =>
      git ? isForeign(found, git) : isExpanded(found);
    const found = await findUnpacked(below(dirs, stop?.top), counts);
    if (found) return found;
    // Try to open the repository, so that Deno's error names the repository's root, which is the
    // folder that the user must allow. `error` may name only a folder on the way up to it.
    if (git) await openRepository(git).catch(nullUnlessDenied);
    throw error;
  }
  if (!repo) return findUnpacked(dirs);
  const nested = below(dirs, repo.root ?? repo.gitDir);
  return await findUnpacked(nested, (found) => isForeign(found, repo)) ?? repo;
}

/** Works like `gitIn`, but returns null if Deno denies access to the environment. */
function gitIfAllowed(dir: string, context: CallContext): Git | null {
  try {
    return gitIn(dir, context);
  } catch (error) {
    return nullIfExpected(error);
  }
}

/**
 * Returns the folders in `dirs` that are inside `root`. For `/a/b/c`, `/a/b`, `/a` and `/`, the
 * root `/a` gives the first two. The result is empty if `root` is not in the list.
 */
export function below(dirs: string[], root?: string | null): string[] {
  return root && dirs.includes(root) ? dirs.slice(0, dirs.indexOf(root)) : [];
}

/**
 * Finds an unpacked archive by the nearest `.git-vsn` in `dirs`, or else by the nearest
 * `.git_archival.txt`. If `counts` returns false for a file, that file is ignored, and so are files
 * of the same name in the folders above it.
 */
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

/**
 * Returns whether a `.git-vsn` or `.git_archival.txt` below the repository's root belongs to an
 * archive that was unpacked there. For `vendor/lib/.git-vsn`, the result is true if git tracks that
 * file, or tracks nothing in `vendor/lib`. If git tracks only other files there, `.git-vsn` is
 * probably left over from a build, so the result is false and the repository gives the version.
 */
async function isForeign(found: UnpackedArchive, git: Git): Promise<boolean> {
  if (!await isExpanded(found)) return false;
  // If git cannot tell which files it tracks, the archive's version is used.
  const isTracked = (path: string): Promise<boolean | null> =>
    tracks(git, path).catch(nullIfExpected);
  return await isTracked(found.file) !== false || !await isTracked(found.dir);
}
