// Checks that the files in `HEAD` have the release's version. It reads the commit and not the disk,
// because the two can differ: a hook may have staged other content, or git may be set to overlook
// changes to a file, as with `--assume-unchanged`.

import { Buffer } from "node:buffer";
import { posix } from "node:path";
import { relative } from "@std/path";
import { Committed, folderOf, foldersUp } from "../../src/archive/committed.ts";
import { few } from "../../src/errors.ts";
import type { Facts } from "../../src/facts.ts";
import { atTop } from "../../src/git/repository.ts";
import { readBlob } from "../../src/git/work_tree.ts";
import { type Project, repositoryOf } from "../../src/source/mod.ts";
import { type OutputFile, refusing } from "../../src/write/files/output_file.ts";
import { planWrite, render } from "../../src/write/plan.ts";
import { unlessRefused } from "../../src/write/refusal.ts";
import { withSiblings } from "../../src/write/workspaces/mod.ts";
import { Stop } from "./git.ts";

/** The paths, from the repository's root, of the files in `HEAD` that lack the release's version. */
interface StaleFiles {
  declared: string[];
  /** The lock files that are not declared, and that repeat a declared manifest's version. */
  locks: string[];
}

/**
 * Maps a manifest's name to the lock file that repeats its version. If the lock file keeps the old
 * version, `deno install --frozen`, `cargo build --locked` and `uv sync --locked` fail. `npm ci`
 * does not fail, so `package-lock.json` is not listed.
 */
const LOCKS: ReadonlyMap<string, string> = new Map([
  ["deno.json", "deno.lock"],
  ["deno.jsonc", "deno.lock"],
  ["package.json", "deno.lock"],
  ["Cargo.toml", "Cargo.lock"],
  ["pyproject.toml", "uv.lock"],
]);

export async function staleInHead(project: Project, facts: Facts): Promise<StaleFiles> {
  const stale: StaleFiles = { declared: [], locks: [] };
  const { configFile, pre } = project.settings;
  if (!configFile) return stale;
  const repo = atTop(repositoryOf(project)!);
  const commit = await Committed.open(repo, "HEAD");
  const folder = relative(project.top, configFile.dir).replaceAll("\\", "/");
  const declared = (await commit.declaredBy(configFile, folder))
    .filter(({ path }) => commit.entries.has(path));
  const locks = undeclaredLocks(declared, commit);
  for (const file of await withSiblings([...declared, ...locks.values()], commit)) {
    const { path } = file;
    const bytes = Buffer.concat(await readBlob(repo, commit.entries.get(path)!.id, path));
    const isStale = (): boolean =>
      !render(planWrite(file, bytes), facts, { label: pre, warn() {} }).equals(bytes);
    // Skip an undeclared lock file that git-vsn would refuse to write. Such a file has no entry for
    // the declared manifests, or cannot be read, so declaring it would not help.
    if (locks.has(path) && unlessRefused(isStale)) stale.locks.push(path);
    if (!locks.has(path) && refusing(path, isStale)) stale.declared.push(path);
  }
  return stale;
}

/**
 * Finds the committed lock files that are not declared, in a declared manifest's folder or above
 * it. Each is returned with that manifest's format, so that it can be checked like a declared file.
 */
function undeclaredLocks(declared: OutputFile[], commit: Committed): Map<string, OutputFile> {
  const locks = new Map<string, OutputFile>();
  for (const manifest of declared) {
    const name = LOCKS.get(manifest.name);
    if (!name) continue;
    for (const folder of foldersUp(folderOf(manifest.path))) {
      const path = posix.join(folder, name);
      if (commit.entries.get(path)?.type === "file") locks.set(path, { ...manifest, name, path });
    }
  }
  for (const { path } of declared) locks.delete(path);
  return locks;
}

export function checkLocks({ locks }: StaleFiles): void {
  if (locks.length === 0) return;
  throw new Stop(
    `The release would leave the old version in ${few(locks)}, so a build with --locked or ` +
      '--frozen would fail; declare each such lock file under "write" too',
  );
}
