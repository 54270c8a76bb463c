// Decides between the repository and an export's files.

import { GitVsnError, quote, toGitVsnError } from "../errors.ts";
import {
  checkGitDir,
  openRepository,
  type Repository,
  withoutSelectors,
} from "../git/repository.ts";
import { tracks } from "../git/work_tree.ts";
import { type Env, host } from "../host/mod.ts";
import { inside, upward } from "../host/paths.ts";
import type { Settings } from "../settings.ts";

export const MARKER = ".git-vsn";
export const STORED_FACTS = ".git-vsn.json";

/** In order of precedence. */
const EXPORT_FILES = [["marker", MARKER], ["archival", ".git_archival.txt"]] as const;

export interface Export {
  kind: "marker" | "archival";
  dir: string;
  file: string;
}

export async function workingDirectory({ cwd = "." }: Settings): Promise<string> {
  if ((await host.stat(cwd))?.isDirectory) return host.realPath(cwd);
  throw new GitVsnError(
    "not_found",
    `Cannot enter ${quote(cwd)}: it is not a directory; name one that exists`,
  );
}

export async function locate(dir: string, settings: Settings): Promise<Repository | Export | null> {
  const dirs = upward(dir);
  let repo: Repository | null;
  try {
    repo = await findRepository(dir, settings);
  } catch (error) {
    // When git cannot be asked, only an export strictly below the repository's root may answer.
    if (toGitVsnError(error).code === "aborted" || isSelected(settings)) throw error;
    const found = await findExport(below(dirs, (await nearestGitDir(dir))?.top), isExpanded);
    if (found) return found;
    throw error;
  }
  if (!repo) return findExport(dirs, () => Promise.resolve(true));
  return await findExport(
    below(dirs, repo.root ?? repo.gitDir),
    (found) => isForeign(found, repo),
  ) ?? repo;
}

/** Starts git only where there is a sign of a repository, so that an export needs no git. */
export async function findRepository(dir: string, settings: Settings): Promise<Repository | null> {
  const selected = isSelected(settings);
  const nearest = selected ? null : await nearestGitDir(dir);
  if (!selected && !nearest) return null;
  // From inside `.git`, git would not look at the files.
  const start = nearest && upward(dir).includes(nearest.path) ? nearest.top : dir;
  const git = { dir: start, env: gitEnvironment(settings), signal: settings.signal };
  const repo = await openRepository(git);
  if (nearest && repo?.root !== nearest.top) await checkGitDir(git, nearest.path);
  return repo;
}

/** Whether the environment, not the directory, says which repository to use. */
function isSelected({ cwd, env }: Settings): boolean {
  return cwd === undefined && Boolean(env ? env.GIT_DIR : host.variable("GIT_DIR"));
}

function gitEnvironment({ cwd, env }: Settings): Env {
  // With no PATH at all, git could not be found. Windows spells the name as it likes.
  const all = !env
    ? host.environment()
    : env.PATH === undefined && env.Path === undefined
    ? { ...env, PATH: host.variable("PATH") }
    : env;
  return cwd === undefined ? all : withoutSelectors(all);
}

/** The nearest `.git` or bare repository, even a damaged one, and the folder that it stands for. */
async function nearestGitDir(start: string): Promise<{ path: string; top: string } | null> {
  const signs = async (dir: string): Promise<number> => {
    const found = ["HEAD", "objects", "refs"].map((name) => host.stat(inside(dir, name)));
    return (await Promise.all(found)).filter(Boolean).length;
  };
  for (const top of upward(start)) {
    try {
      const path = inside(top, ".git");
      const entry = await host.stat(path);
      // A `.git` that may not be read is a sign too. An empty one is not.
      if (entry && (entry.isFile || await signs(path).catch(() => 1))) return { path, top };
      if (!/[\\/]\.git$/.test(top) && await signs(top) === 3) return { path: top, top };
    } catch (error) {
      // An export can be read with no permission for the folders above it.
      if (top === start || toGitVsnError(error).code !== "permission") throw error;
      if (await findExport(below(upward(start), top), isExpanded)) return null;
      throw error;
    }
  }
  return null;
}

/** Those of `dirs` that come before `root`. */
function below(dirs: string[], root?: string | null): string[] {
  return root && dirs.includes(root) ? dirs.slice(0, dirs.indexOf(root)) : [];
}

/** The nearest marker if it counts, else the nearest archival file if that does. */
async function findExport(
  dirs: string[],
  counts: (found: Export) => Promise<boolean>,
): Promise<Export | null> {
  for (const [kind, name] of EXPORT_FILES) {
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
async function isForeign(found: Export, repo: Repository): Promise<boolean> {
  if (!await isExpanded(found)) return false;
  try {
    return await tracks(repo, found.file) || !await tracks(repo, found.dir);
  } catch (error) {
    if (toGitVsnError(error).code === "aborted") throw error;
    return true;
  }
}

/** In a checkout, an archival file is the template, and says nothing. */
async function isExpanded({ kind, file }: Export): Promise<boolean> {
  return kind === "marker" || !await (await import("./archival.ts")).isTemplate(file);
}
