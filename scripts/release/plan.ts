// Works out a release, and fails on any problem that can be found before anything is changed.

import { access, constants, lstat } from "node:fs/promises";
import { basename, dirname, relative, resolve } from "@std/path";
import { createArchive, GitVsnError, version, versionInfo } from "../../mod.ts";
import { archiveName } from "../../src/archive/name.ts";
import { nullIfAbsent, nullIfExpected } from "../../src/errors.ts";
import type { Facts } from "../../src/facts.ts";
import { host } from "../../src/host/mod.ts";
import { checkOptions } from "../../src/options/mod.ts";
import { isPackagePrefix } from "../../src/report/remedies.ts";
import { requestFor } from "../../src/repository/request.ts";
import { resolveAndWrite } from "../../src/resolve_and_write.ts";
import { findProject, gatherFacts, type Project, repositoryOf } from "../../src/source/mod.ts";
import { checkLocks, staleInHead } from "./committed_files.ts";
import { ask, git, onWarning, Stop } from "./git.ts";

/** What the command line asks for. */
export interface Wishes {
  wanted: string;
  message?: string;
  outDir?: string;
}

export interface Plan {
  project: Project;
  /**
   * The release's version, tag and other facts. They are worked out before the release's commit
   * exists, so they do not include what depends on that commit, such as its hash.
   */
  facts: Facts;
  tag: string;
  branch: string;
  /** The remote to push to. It is null if the repository has none. */
  remote: string | null;
  message: string;
  /** The absolute path that the archive will have. */
  archive: string;
}

/** Maps a file or folder in `.git` to the git command that is in progress while it exists. */
const OPERATIONS = {
  MERGE_HEAD: "merge",
  CHERRY_PICK_HEAD: "cherry-pick",
  REVERT_HEAD: "revert",
  "rebase-merge": "rebase",
  "rebase-apply": "rebase or am",
};

export async function planRelease({ wanted, message, outDir = "." }: Wishes): Promise<Plan> {
  await checkNothingInProgress();
  await checkUnmodified();
  const branch = await git("branch", "--show-current");
  if (!branch) throw new Stop("HEAD is detached; check out the branch to release");
  const remote = await remoteOf(branch);
  await checkUpToDate(branch, remote);
  await git("var", "GIT_COMMITTER_IDENT"); // fails, with git's advice, if the user has no name

  const given = checkOptions({ as: wanted, onWarning }, "version");
  const project = await findProject(given);
  const facts = await gatherFacts(given, requestFor(given), undefined, project);
  const tag = facts.tag!;
  if (await git("tag", "--list", tag)) throw new Stop(`${tag} exists; name another release`);
  await checkDeclaredFiles(project, facts);
  await checkSubmodules();

  const repo = repositoryOf(project)!;
  const name = archiveName(repo, project.settings.configFile, {
    ...facts,
    version: facts.version!,
  });
  const archive = resolve(outDir, `${name}.tar.gz`);
  await checkRoomFor(archive);
  const text = message ? await filledIn(message, tag) : defaultMessage(project, facts);
  return { project, facts, tag, branch, remote, message: text, archive };
}

async function checkNothingInProgress(): Promise<void> {
  for (const [file, command] of Object.entries(OPERATIONS)) {
    if (!await host.stat(await git("rev-parse", "--git-path", file))) continue;
    throw new Stop(`A git ${command} is in progress; finish it or abort it first`);
  }
}

async function checkUnmodified(): Promise<void> {
  const status = ["status", "--porcelain", "--untracked-files=no"];
  // The second `git status` also shows a submodule that has moved and that git is set to ignore.
  // The release's commit would include that move.
  const modified = await git(...status) || await git(...status, "--ignore-submodules=dirty");
  if (!modified) return;
  // Ask git-vsn whether the files differ only in a written version, to choose the remedy. The empty
  // lists override the config file's, so that no modified file is ignored.
  const everyFile = { path: [], ignoreModified: [], fallback: "0.0.0" };
  const info = await versionInfo(everyFile).catch(nullIfExpected);
  const remedy = info?.modified === false
    ? "they differ only in a written version, so run git-vsn write --undo"
    : "commit or restore them, after taking back any written version with git-vsn write --undo";
  throw new Stop(`These files are modified; ${remedy}:\n${modified}`);
}

async function remoteOf(branch: string): Promise<string | null> {
  const configured = await git(
    "for-each-ref",
    "--format=%(push:remotename)",
    `refs/heads/${branch}`,
  );
  const remotes = (await git("remote")).split("\n").filter(Boolean);
  if (remotes.length === 0) return null;
  return configured || (remotes.length === 1 ? remotes[0] : "origin");
}

/**
 * Stops if the branch is behind its upstream. The push would be rejected, and after a
 * `git pull --rebase` the tag would be on no branch.
 */
async function checkUpToDate(branch: string, remote: string | null): Promise<void> {
  for (const other of ["@{upstream}", `refs/remotes/${remote}/${branch}`]) {
    if (!Number(await ask("rev-list", "--count", `HEAD..${other}`, "--"))) continue;
    const name = await git("rev-parse", "--abbrev-ref", other);
    throw new Stop(`${branch} is behind ${name}; run git pull first`);
  }
}

async function checkDeclaredFiles(project: Project, facts: Facts): Promise<void> {
  const onWrongRelease = (message: string): never => {
    throw new Stop(`Cannot release ${facts.tag}: ${message}`);
  };
  const options = { as: facts.tag!, check: true, onWarning };
  await resolveAndWrite(options, { named: [], declared: true }, { onWrongRelease }).catch(
    (error) => {
      if (error.code !== "check_failed") throw error;
    },
  );
  const stale = await staleInHead(project, facts);
  // Check the lock files now, unless there is a pre-commit hook, which may yet update them. They
  // are checked after the commit in any case.
  if (!await host.stat(await git("rev-parse", "--git-path", "hooks/pre-commit"))) checkLocks(stale);
  for (const path of stale.declared) {
    // `git ls-files -v` prints the status letter `H` for a file, unless git is set to overlook
    // changes to it.
    if ((await git("ls-files", "-v", "--", `:(top,literal)${path}`)).startsWith("H")) continue;
    throw new Stop(
      `Git is set to overlook changes to ${path}, so the release would keep its old version; run ` +
        "git update-index --no-assume-unchanged or --no-skip-worktree on it, or widen the sparse checkout",
    );
  }
}

/**
 * Stops if a submodule is missing. `createArchive` checks for that before it writes its first byte,
 * so this starts an archive and abandons it at the first write.
 */
async function checkSubmodules(): Promise<void> {
  if (!await git("ls-files", "--", ":(top).gitmodules")) return;
  const output = new WritableStream({ write: () => Promise.reject(new Stop("It has started")) });
  await createArchive({ output, submodules: true, fallback: "0.0.0" }).catch((error) => {
    // Other errors are ignored. They are about `HEAD`, and the release will archive a later commit.
    if (error.code === "missing_submodule") throw error;
    nullIfExpected(error);
  });
}

async function checkRoomFor(archive: string): Promise<void> {
  let folder = dirname(archive);
  while (!await host.stat(folder)) folder = dirname(folder);
  const isWritable = await access(folder, constants.W_OK).catch(nullIfExpected) !== null;
  if (!isWritable || !(await host.stat(folder))!.isDirectory) {
    throw new Stop(`${folder} is not a folder that can be written to; name another with --out-dir`);
  }
  const unignored = [];
  for (const path of [archive, `${archive}.sha256`]) {
    const shown = relative(".", path);
    if (await lstat(path).catch(nullIfAbsent)) {
      throw new Stop(`${shown} exists; move it away, or name another folder with --out-dir`);
    }
    const isInside = await ask("ls-files", "--", `:(literal)${path}`) !== null;
    if (isInside && await ask("check-ignore", "--", path) === null) unignored.push(shown);
  }
  if (unignored.length === 0) return;
  onWarning(
    `git does not ignore ${unignored.join(" and ")}. npm pack ships such files, and they stop ` +
      "deno publish and cargo package; pass --out-dir, or add a line to .gitignore",
  );
}

/** Fills in a message that is a template. A message with no braces is used as it is. */
async function filledIn(message: string, tag: string): Promise<string> {
  if (!/[{}]/.test(message)) return message;
  return await version({ as: tag, format: message }).catch((error: GitVsnError) => {
    throw new Stop(`Cannot use --message. ${error.message}`);
  });
}

/**
 * Returns a message such as `Release 1.2.0`. In a monorepo, the message also names the package, by
 * the `name` in its config file, by its folder, or by its tag, as in `Release web/v1.2.0`.
 */
function defaultMessage({ top, settings }: Project, { tag, version }: Facts): string {
  const { name, dir = top } = settings.configFile ?? {};
  if (dir !== top) return `Release ${name ?? basename(dir)} ${version}`;
  return `Release ${isPackagePrefix(settings) ? tag : version}`;
}
