// Writes a version: finds the files, gathers the facts that they need, and changes all of them or
// none.

import type { Buffer } from "node:buffer";
import { relative } from "node:path";
import { changeJudge } from "./changes/mod.ts";
import { findPackages } from "./changes/packages.ts";
import { refuseHidden, trackedAmong } from "./changes/tracked.ts";
import { undoneFiles } from "./changes/undo.ts";
import { untrackedWarnings } from "./changes/untracked.ts";
import { few, GitVsnError, quote, toGitVsnError } from "./errors.ts";
import type { VersionInfo } from "./facts.ts";
import {
  checkOptions,
  CONFIG_FILE,
  type GivenOptions,
  settingsOf,
  type WriteOptions,
} from "./options/mod.ts";
import { requestFor } from "./repository/request.ts";
import { formatOf, needsOfResult, resultOf } from "./resolve.ts";
import { findProjectToWrite, gatherFacts, type Project, repositoryOf } from "./source/mod.ts";
import { checkKnownBeforeCommit } from "./write/before_commit.ts";
import { findOutputFiles, newContents, planFiles } from "./write/mod.ts";
import { DISK, type OutputFile, refusing } from "./write/files/output_file.ts";
import { NO_SIGNAL_HANDLING, replaceFiles, type WithSignalsCaught } from "./write/replace/mod.ts";
import { workspaceFaults } from "./write/workspaces/check.ts";

/**
 * Says which files to write: those of `--write`, and perhaps those that the config file declares.
 */
export interface FileChoice {
  named: readonly string[];
  declared: boolean;
}

/** These hooks are for the command and the release script. The library passes none. */
interface WriteHooks {
  everyFact?: boolean;
  withSignalsCaught?: WithSignalsCaught;
  onChanged?(path: string): void;
  /**
   * If this is set, it receives the warnings for which the release script must stop, such as a
   * declared file that git does not track. `onWarning` then receives only the others.
   */
  onWrongRelease?(message: string): void;
}

/**
 * Writes the version, and returns it. With `undo` it returns null, because no version is needed.
 */
export async function resolveAndWrite(
  options: WriteOptions,
  { named, declared }: FileChoice,
  hooks: WriteHooks = {},
): Promise<VersionInfo | null> {
  try {
    const given = checkOptions(options, "version");
    const format = await formatOf(given);
    const project = declared || given.as || given.undo
      ? await findProjectToWrite(given)
      : undefined;
    if (declared) await checkDeclared(project!);
    const found = await findOutputFiles(named, given, declared ? project : undefined);
    if (given.undo) {
      await replace(await undoneFiles(found, project!), "with --undo", given, hooks);
      return null;
    }

    await refuseHidden(found, given, project && repositoryOf(project));
    const files = await planFiles(given.as ? await toBeCommitted(found, project!, hooks) : found);
    if (given.as) {
      for (const { path, plan } of files) {
        refusing(path, () => checkKnownBeforeCommit(plan));
      }
    }
    const needs = files.flatMap(({ plan }) => plan.spans.flatMap((span) => span.format.needs));
    const request = requestFor(given, [...needsOfResult(format, hooks.everyFact), ...needs]);
    const facts = await gatherFacts(
      given,
      request,
      (...call) => changeJudge(...call, files),
      project,
    );
    const result = resultOf(facts, format);
    const changed = await newContents(
      files,
      facts,
      project?.settings ?? settingsOf(undefined, given),
    );
    await warnOfWorkspaces(found, changed, given, hooks);
    await replace(changed, `for ${quote(facts.version ?? facts.sha)}`, given, hooks);
    return result;
  } catch (error) {
    throw toGitVsnError(error);
  }
}

/**
 * Returns the files that `--as` writes. It leaves out a declared file that git does not track,
 * because that file cannot be in the release's commit. A later build will write it.
 */
async function toBeCommitted(
  files: OutputFile[],
  project: Project,
  { onWrongRelease = project.settings.onWarning }: WriteHooks,
): Promise<OutputFile[]> {
  const repo = repositoryOf(project);
  const tracked = repo && await trackedAmong(repo, files);
  const untracked = files.filter((file) => file.declaredIn && !tracked?.has(file));
  for (const warning of repo?.root ? await untrackedWarnings(repo, untracked, files) : []) {
    onWrongRelease(warning);
  }
  return files.filter((file) => !untracked.includes(file));
}

async function warnOfWorkspaces(
  files: OutputFile[],
  changed: Map<string, Buffer>,
  { onWarning }: GivenOptions,
  { onWrongRelease }: WriteHooks,
): Promise<void> {
  const paths = files.map(({ path }) => path);
  const read = async (path: string): Promise<Buffer | null> =>
    changed.get(path) ?? await DISK.read(path);
  const faults = await workspaceFaults(paths, { ...DISK, read });
  // A fault is a dependency whose range does not match the version of the workspace's own package.
  // The release script stops only for a fault that this write causes. An older fault stays a
  // warning, because the user may want the published package.
  const earlier = faults.length && onWrongRelease ? await workspaceFaults(paths, DISK) : faults;
  for (const { id, message, isOnlyLock } of faults) {
    const isNew = !isOnlyLock && !earlier.some((fault) => fault.id === id);
    (isNew ? onWrongRelease! : onWarning)(message);
  }
}

async function replace(
  changed: Map<string, Buffer>,
  occasion: string,
  { check, signal }: GivenOptions,
  { withSignalsCaught = NO_SIGNAL_HANDLING, onChanged }: WriteHooks,
): Promise<void> {
  if (check && changed.size) {
    const paths = [...changed.keys()].map(quote).join(", ");
    throw new GitVsnError(
      "check_failed",
      `Cannot pass --check: ${occasion}, these files would change: ${paths}; run this without --check to write them`,
    );
  }
  const replacements = [...changed].map(([path, bytes]) => ({ path, content: [bytes] }));
  if (!check) await withSignalsCaught(() => replaceFiles(replacements, signal));
  replacements.forEach(({ path }) => onChanged?.(path));
}

async function checkDeclared(project: Project): Promise<void> {
  const { configFile, as, onWarning } = project.settings;
  if (configFile?.declared.length) return;
  const repo = repositoryOf(project);
  const { configs } = repo?.root ? await findPackages(project, repo) : { configs: [] };
  const packages = configs.filter(({ declared }) => declared.length).map(({ dir }) =>
    relative(project.top, dir) || "."
  );
  const fault = `no file is declared${configFile ? ` in ${quote(configFile.file)}` : ""}`;
  const remedy = packages.length
    ? `run git-vsn write in a package that declares some: ${few(packages)}`
    : `put { "write": { "package.json": "short" } } in ${CONFIG_FILE}, or use git-vsn --write FILE`;
  // With `--as`, having no declared file is only a warning, because a project's release may be just
  // a tag, with no version in any file.
  if (as && configFile && packages.length === 0) {
    return onWarning(`${fault}, so none is written; ${remedy}`);
  }
  throw new GitVsnError("bad_config", `Cannot write: ${fault}; ${remedy}`);
}
