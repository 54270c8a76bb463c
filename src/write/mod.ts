// `--write`: puts the result into files, and recognises what an earlier run put there.
// What happens to each kind of file is decided in plan.ts.

import { Buffer } from "node:buffer";
import { readFile } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { GitVsnError, quote } from "../errors.ts";
import type { Facts, Need } from "../facts.ts";
import { parseFormat } from "../format/mod.ts";
import type { Repository } from "../git/repository.ts";
import { type Change, readBlob } from "../git/work_tree.ts";
import { host } from "../host/mod.ts";
import { whenFree } from "./busy.ts";
import { type Plan, planWrite } from "./plan.ts";
import { Refusal } from "./refusal.ts";
import { cannotWrite, checkFileName, replaceFiles, writablePath } from "./replace_file.ts";

const MAX_SIZE = 8 * 1024 * 1024;

interface Target {
  path: string;
  /** What would be done to the file if it held these bytes. */
  plan(bytes: Buffer | null): Plan;
}

export interface Targets {
  needs: Need[];
  isOwnChange(repo: Repository, change: Change): Promise<boolean>;
  write(facts: Facts): Promise<void>;
}

export async function findTargets(
  files: readonly string[],
  { cwd = ".", format, signal }: { cwd?: string; format?: string; signal?: AbortSignal },
): Promise<Targets> {
  const targets: Target[] = [];
  const needs: Need[] = [];
  for (const file of files) {
    const target = await findTarget(file, cwd, format);
    const bytes = await readBytes(target.path);
    needs.push(...new Set(refusing(target, () => target.plan(bytes)).needs));
    targets.push(target);
  }
  return {
    needs,
    isOwnChange: (repo, change) => isOwnChange(targets, repo, change),
    async write(facts) {
      const changed = [];
      for (const target of targets) {
        // Read again, or an edit that was saved while git ran would be lost.
        const before = await readBytes(target.path);
        const after = refusing(target, () => target.plan(before).render(facts));
        if (!before?.equals(after)) changed.push({ path: target.path, content: [after] });
      }
      await replaceFiles(changed, signal);
    },
  };
}

async function findTarget(file: unknown, cwd: string, format?: string): Promise<Target> {
  checkFileName("--write", file);
  return {
    path: await writablePath(resolve(cwd, file)),
    plan: (bytes) =>
      planWrite({ name: basename(file), format: parseFormat(format ?? "semver") }, bytes),
  };
}

/** Whether the file and its staged copy differ from the commit's only in what we write. */
async function isOwnChange(
  targets: Target[],
  repo: Repository,
  { path, blobs }: Change,
): Promise<boolean> {
  if (!blobs) return false;
  // The disk may spell the path otherwise than git does: in another case, or Unicode form.
  const onDisk = await writablePath(resolve(repo.root ?? "", path)).catch(() => null);
  const target = targets.find((target) => target.path === onDisk);
  if (!target) return false;
  const read = async (blob: string): Promise<Buffer> => Buffer.concat(await readBlob(repo, blob));
  const committed = blobs.head === null ? null : await read(blobs.head);
  const staged = blobs.index === blobs.head ? [] : [await read(blobs.index)];
  const copies = [await readBytes(target.path), ...staged];
  // With `core.autocrlf`, a file and its blob differ in their line ends.
  const usersPart = (bytes: Buffer | null): string =>
    target.plan(bytes).usersPart.replaceAll("\r\n", "\n");
  try {
    const original = usersPart(committed);
    return copies.every((bytes) => usersPart(bytes) === original);
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

async function readBytes(path: string): Promise<Buffer | null> {
  try {
    const found = await host.stat(path);
    if (found && found.size > MAX_SIZE) throw new Error("it is larger than 8 MiB");
    return found && await whenFree(() => readFile(path));
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

/** Runs a step of a plan, and words its refusal. */
function refusing<T>({ path }: Target, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new GitVsnError(
      "write_failed",
      `Cannot write ${quote(path)}, so no file was changed: ${error.fault}; ${error.remedy}`,
    );
  }
}
