// `--write`: puts the result into files, and recognises what an earlier run put there.

import { Buffer } from "node:buffer";
import { readFile } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { GitVsnError, quote } from "../errors.ts";
import type { VersionInfo } from "../facts.ts";
import type { Repository } from "../git/repository.ts";
import { type Change, readBlob } from "../git/work_tree.ts";
import { host } from "../host/mod.ts";
import type { Settings } from "../settings.ts";
import { type FileType, fileTypeOf } from "./file_types.ts";
import { cannotWrite, replaceFiles, writablePath } from "./replace_file.ts";

const MAX_SIZE = 8 * 1024 * 1024;

interface Target {
  path: string;
  type: FileType;
  /** Its content now. */
  bytes: string | null;
}

export interface Targets {
  needEveryFact: boolean;
  isOwnChange(repo: Repository, change: Change): Promise<boolean>;
  write(info: VersionInfo): Promise<void>;
}

export async function findTargets(files: readonly string[], settings: Settings): Promise<Targets> {
  const targets: Target[] = [];
  for (const file of files) targets.push(await findTarget(file, settings));
  return {
    needEveryFact: targets.some(({ type }) => type.holdsFacts),
    async isOwnChange(repo, { path, blobs }) {
      const target = targets.find((target) => target.path === resolve(repo.root ?? "", path));
      if (!target || !blobs) return false;
      const read = async (blob: string): Promise<string> =>
        Buffer.concat(await readBlob(repo, blob)).toString("latin1");
      const committed = blobs.head && await read(blobs.head);
      const staged = blobs.index === blobs.head ? [] : [await read(blobs.index)];
      // Read again: another run may have written it since, and git saw that content.
      return [await readBytes(target.path), ...staged].every((bytes) =>
        bytes !== null && isOwn(target.type, { bytes, committed }, settings)
      );
    },
    async write(info) {
      const changed = targets.flatMap((target) => {
        const bytes = render(target, info);
        return bytes === target.bytes
          ? []
          : [{ path: target.path, content: [Buffer.from(bytes, "latin1")] }];
      });
      await replaceFiles(changed, settings.signal);
    },
  };
}

async function findTarget(file: unknown, { cwd = "." }: Settings): Promise<Target> {
  if (typeof file !== "string" || !/[^/]$/.test(file) || file === "-") {
    throw new GitVsnError("usage", `Cannot use --write ${quote(file)}: expected a file's path`);
  }
  const path = await writablePath(resolve(cwd, file));
  const bytes = await readBytes(path);
  return { path, bytes, type: fileTypeOf(basename(file), bytes !== null) };
}

async function readBytes(path: string): Promise<string | null> {
  try {
    const found = await host.stat(path);
    if (found && found.size > MAX_SIZE) throw new Error("it is larger than 8 MiB");
    return found && await readFile(path, "latin1");
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

function render({ path, type, bytes }: Target, info: VersionInfo): string {
  try {
    return type.render(info, bytes ?? "");
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new GitVsnError(
      "write_failed",
      `Cannot write ${
        quote(path)
      }: ${error.message}; nothing was changed, so correct that and retry`,
    );
  }
}

function isOwn(
  type: FileType,
  { bytes, committed }: { bytes: string; committed: string | null },
  { format }: Settings,
): boolean {
  // With `core.autocrlf`, a file and its blob differ in their line ends.
  const unix = (text: string): string => text.replaceAll("\r\n", "\n");
  try {
    return type.isOwn(unix(bytes), { committed: unix(committed ?? ""), format });
  } catch (error) {
    if (error instanceof SyntaxError) return false;
    throw error;
  }
}
