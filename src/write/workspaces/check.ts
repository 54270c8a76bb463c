// Checks that npm, Deno and Cargo will still use each local package after a write. It reads every
// manifest of the workspace, whether or not it is declared.

import { basename, dirname } from "node:path";
import { nullIfExpected, quote } from "../../errors.ts";
import { isInRange } from "../../rules/range.ts";
import { isObject } from "../../text/json.ts";
import { manifestTool, registryOf, TOOLS } from "../files/known.ts";
import type { FileReader } from "../files/reader.ts";
import { dependenciesOf, type Dependency, objectAt } from "../json/dependencies.ts";
import { entriesFor, lockEntry } from "../locks/deno.ts";
import { MARK } from "../marks/mod.ts";
import {
  importMapOf,
  type JsonFile,
  memberFolders,
  readJson,
  relativeFolder,
  withThoseAbove,
} from "./manifests.ts";
import { manifestsFrom, versionOf } from "./toml_packages.ts";

const [DENO_LOCK] = TOOLS.deno.locks;

export interface WorkspaceFault {
  /**
   * Names the file and the dependency, so that a fault can be recognised both before and after a
   * write.
   */
  id: string;
  message: string;
  /**
   * This is true if the only problem is that `deno.lock` is out of date. `deno install` can update
   * it after the write.
   */
  isOnlyLock?: boolean;
}

/**
 * Returns the dependencies that will be broken once the `written` files are written, such as one
 * that asks for `^1.0.0` of a local package that becomes 2.0.0. `reader` must give those files' new
 * content.
 */
export async function workspaceFaults(
  written: string[],
  reader: FileReader,
): Promise<WorkspaceFault[]> {
  const manifests = written.filter((path) => registryOf(basename(path)));
  const faults = await cargoFaults(written, reader);
  // A workspace's root may be a manifest's own folder or any folder above it, so each is checked.
  // `reader` takes the paths of files, so each folder is passed as the path of its `deno.lock`,
  // which need not exist.
  const starts = manifests.map((path) => reader.locate(dirname(path), DENO_LOCK));
  for (const lock of await withThoseAbove(await Promise.all(starts), reader)) {
    faults.push(...await jsonFaults(lock, written, reader));
  }
  return [...new Map(faults.map((fault) => [fault.id, fault])).values()];
}

/**
 * Checks the npm or Deno workspace whose root is the folder of `lockPath`. That file need not
 * exist.
 */
async function jsonFaults(
  lockPath: string,
  written: string[],
  reader: FileReader,
): Promise<WorkspaceFault[]> {
  const root = await manifestsIn(lockPath, ".", reader);
  const manifests = [...root];
  for (const folder of await memberFolders(lockPath, root.flatMap(memberGlobs), reader)) {
    manifests.push(...await manifestsIn(lockPath, folder, reader));
  }
  const packages = new Map(
    manifests.filter(({ path, json }) => written.includes(path) && json.value.version)
      .map((file) => [`${registryOf(basename(file.path))}:${file.json.value.name}`, file]),
  );
  const used = await lockInUse(lockPath, root, reader);
  const lock = used && !written.includes(used) ? await readJson(used, reader) : null;
  const faults = [];
  for (const manifest of manifests) {
    const importMap = await importMapOf(manifest, reader);
    const folder = relativeFolder(lockPath, manifest.path);
    for (const source of [manifest, importMap && await readJson(importMap, reader)]) {
      if (!source) continue;
      for (const dependency of dependenciesOf(basename(source.path), source.json)) {
        const target = packages.get(`${dependency.registry}:${dependency.name}`);
        const fault = target && (rangeFault(source, dependency, target) ??
          (lock && lockFault(source, { ...dependency, folder }, target, lock)));
        if (fault) faults.push(fault);
      }
    }
  }
  return faults;
}

/**
 * Returns the path of Deno's lock file, or null if it is turned off. The `lock` key of the root
 * `deno.json` can name another file than `usual`, or be false.
 */
async function lockInUse(
  usual: string,
  root: JsonFile[],
  reader: FileReader,
): Promise<string | null> {
  const { lock } = root.find(({ path }) => manifestTool(basename(path)) === "deno")?.json.value ??
    {};
  const path = isObject(lock) ? lock.path : lock;
  if (typeof path !== "string") return lock === false ? null : usual;
  return await reader.locate(dirname(usual), path).catch(nullIfExpected);
}

function rangeFault(
  { path }: JsonFile,
  { keys, registry, name, range }: Dependency,
  target: JsonFile,
): WorkspaceFault | null {
  const version = String(target.json.value.version);
  // With the range `*`, npm uses the local package even if its version is a pre-release. For a
  // `jsr:` dependency, Deno does not.
  if (registry === "npm" && /^\*?$/.test(range)) return null;
  if (isInRange(version, range, "npm") !== false) return null;
  const id = `in ${quote(path)}, ${keys.join(".")}`;
  const withoutPin = manifestTool(basename(path)) === "npm"
    ? 'change the range to "*"'
    : `remove that entry, and import ${name} by its bare name`;
  return {
    id,
    message: `${id} asks for ${name}@${range || "*"}, which ${version} does not match, so the ` +
      `workspace will not use the local package; ${withoutPin}. If git-vsn should update the ` +
      `range instead, run git-vsn write --undo, pin it to the version in ${quote(target.path)}, ` +
      "and declare both files in one config file",
  };
}

/**
 * Reports a dependency that the write has updated, if a `deno.lock` that is not declared still
 * records its old version.
 */
function lockFault(
  { path }: JsonFile,
  dependency: Dependency & { folder: string },
  target: JsonFile,
  lock: JsonFile,
): WorkspaceFault | null {
  if (dependency.range.replace(/^[~^]/, "") !== target.json.value.version) return null;
  const entries = entriesFor(lock.json, dependency);
  if (entries.length === 0 || entries.some(({ text }) => text === lockEntry(dependency))) {
    return null;
  }
  const id = `in ${quote(path)}, ${dependency.keys.join(".")}`;
  const rename = basename(lock.path) === DENO_LOCK ? "" : `rename that file to ${DENO_LOCK}, and `;
  const message = `${id} gets the new version and ${quote(lock.path)} does not, so ` +
    `deno install --frozen will fail; ${rename}declare ${DENO_LOCK} under "write" too`;
  return { id, message, isOnlyLock: true };
}

async function manifestsIn(from: string, folder: string, reader: FileReader): Promise<JsonFile[]> {
  const manifests = [];
  for (const { name } of await reader.list(dirname(from), folder)) {
    if (!registryOf(name)) continue;
    const path = await reader.locate(dirname(from), `${folder}/${name}`).catch(nullIfExpected);
    const manifest = path && await readJson(path, reader);
    if (manifest) manifests.push(manifest);
  }
  return manifests;
}

/**
 * Returns a manifest's list of members. Deno has it under `workspace` and npm under `workspaces`,
 * and each may wrap it in an object.
 */
function memberGlobs({ json }: JsonFile): string[] {
  const { workspace, workspaces } = json.value;
  const wrapped = [objectAt(json, ["workspace"]).members, objectAt(json, ["workspaces"]).packages];
  return [workspace, workspaces, ...wrapped].flat().filter((glob) => typeof glob === "string");
}

/**
 * Finds the dependencies that Cargo will refuse: those with a `path`, and a `version` that the
 * crate there does not match.
 */
async function cargoFaults(written: string[], reader: FileReader): Promise<WorkspaceFault[]> {
  const [name] = TOOLS.cargo.manifests;
  const starts = await withThoseAbove(written.filter((path) => basename(path) === name), reader);
  const manifests = await manifestsFrom(starts, name, reader);
  const faults = [];
  for (const { path, values } of manifests.values()) {
    for (const [key, [range]] of values) {
      const dependency = /^(.*dependencies\.[^.]+)\.version$/.exec(key)?.[1];
      const [folder] = values.get(`${dependency}.path`) ?? [];
      if (!folder) continue;
      const targetPath = await reader.locate(dirname(path), `${folder.text}/${name}`).catch(
        nullIfExpected,
      );
      const target = manifests.get(targetPath!);
      const found = target && await versionOf(target, "package", manifests, reader);
      if (!found || !written.includes(found.holder.path)) continue;
      if (isInRange(found.version.text, range.text, "cargo") !== false) continue;
      const id = `in ${quote(path)}, ${dependency}`;
      const message = `${id} asks for version ${quote(range.text)}, which ${found.version.text} ` +
        `does not match, so Cargo will refuse it; give it a full version such as "1.2.0", put ` +
        `# ${MARK} at the end of that line, and declare this file in the same config file as the ` +
        "crate's version";
      faults.push({ id, message });
    }
  }
  return faults;
}
