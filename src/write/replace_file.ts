// Replaces files atomically: each is written under a temporary name beside its target, and then
// renamed.

import { chown, open, readlink, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import {
  GitVsnError,
  isSystemError,
  nullIfAbsent,
  nullIfExpected,
  quote,
  throwIfAborted,
  toGitVsnError,
} from "../errors.ts";
import { host } from "../host/mod.ts";
import { isFileName } from "../host/windows.ts";
import { isBusy, whenFree } from "./busy.ts";

export interface Replacement {
  /** The path to write to, which must come from `landingPath`. */
  path: string;
  content: Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

/**
 * Runs work that has temporary files or a git process to clean up, so that a signal does not end it
 * abruptly.
 */
export type WithSignalsCaught = (work: () => Promise<void>) => Promise<void>;

export const NO_SIGNAL_HANDLING: WithSignalsCaught = (work) => work();

const NEEDS_A_PLACE = "expected a file in a writable folder with free space";

/**
 * Throws unless the user's text can be the path of a file. Call it before the path is resolved,
 * which would hide a trailing slash.
 */
export function checkFileName(flag: string, file: unknown): asserts file is string {
  const isName = (path: string): boolean =>
    host.isWindows() ? isFileName(path) : /[^/]$/.test(path);
  if (typeof file === "string" && file !== "-" && isName(file)) return;
  throw new GitVsnError(
    "usage",
    `Cannot use ${flag} ${quote(file)}: expected a regular file's path`,
  );
}

/**
 * Returns the path that a write must replace. Symbolic links are followed, so that they stay links.
 */
export async function landingPath(path: string): Promise<string> {
  try {
    const existing = await stat(path).catch((error) =>
      error.code === "ENOENT" ? null : Promise.reject(error)
    );
    if (existing?.isFile()) return await whenFree(() => realpath(path));
    if (existing) throw cannotWrite(path, "it is not a regular file");
    const dir = await realpath(dirname(path)).catch(nullIfAbsent) ??
      (dirname(path) === path ? path : await landingPath(dirname(path)));
    const link = await readlink(path).catch(nullIfExpected);
    return link === null ? join(dir, basename(path)) : await landingPath(resolve(dir, link));
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

export async function checkFolder(path: string): Promise<void> {
  if (!await host.stat(dirname(path))) throw cannotWrite(path, "its folder does not exist");
}

/**
 * Replaces all the files. None is renamed until all are written, so only a failed rename can leave
 * some changed.
 */
export async function replaceFiles(files: Replacement[], signal?: AbortSignal): Promise<void> {
  const staged = files.map((file) => ({
    ...file,
    temporary: join(dirname(file.path), `.git-vsn-${crypto.randomUUID()}.tmp`),
  }));
  try {
    for (const file of staged) {
      await fill(file.temporary, file).catch((error) =>
        Promise.reject(cannotWrite(file.path, error))
      );
    }
    throwIfAborted(signal);
    const changed: string[] = [];
    for (const { temporary, path } of staged) {
      await whenFree(() => rename(temporary, path)).catch((error) =>
        Promise.reject(cannotReplace(path, error, changed))
      );
      changed.push(path);
    }
  } finally {
    await Promise.allSettled(staged.map(({ temporary }) => rm(temporary, { force: true })));
  }
}

/**
 * Builds the error for a failed write. `error` is a system error, or the reason in words. Any other
 * error is passed on as a bug.
 */
export function cannotWrite(path: string, error: unknown, remedy = NEEDS_A_PLACE): GitVsnError {
  if (typeof error !== "string" && !isSystemError(error)) return toGitVsnError(error);
  // Node ends its message with the system call and the paths, which are removed here.
  const explain = (why: string): string =>
    `Cannot write ${quote(path)}: ${why.replace(/, \w+( '.*)?$/s, "")}; ${remedy}`;
  return toGitVsnError(error, "write_failed", explain);
}

function cannotReplace(path: string, error: unknown, changed: string[]): GitVsnError {
  const remedy = isBusy(error)
    ? "close the program that has it open, or make it writable, and run this again"
    : NEEDS_A_PLACE;
  const state = changed.length
    ? `already changed: ${changed.map(quote).join(", ")}`
    : "no file was changed";
  return cannotWrite(path, error, `${remedy}; ${state}`);
}

async function fill(temporary: string, { path, content }: Replacement): Promise<void> {
  const old = await stat(path).catch(nullIfAbsent);
  const file = await open(temporary, "wx", old?.mode);
  try {
    if (old) {
      // Only root may set a file's owner, so other users keep just its group. Windows has neither.
      if (!host.isWindows()) {
        await chown(temporary, old.uid, old.gid)
          .catch(async () => chown(temporary, (await file.stat()).uid, old.gid))
          .catch(nullIfExpected);
      }
      await file.chmod(old.mode & 0o777); // the umask has just narrowed it
    }
    for await (const chunk of content) {
      for (let done = 0; done < chunk.length;) {
        done += (await file.write(chunk, done, chunk.length - done)).bytesWritten;
      }
    }
  } finally {
    await file.close();
  }
}
