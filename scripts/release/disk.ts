// Copies files from the work tree, writes them back, and puts aside those that a rollback replaces.

import type { Buffer } from "node:buffer";
import {
  chmod,
  cp,
  lstat,
  mkdir,
  mkdtemp,
  readFile,
  readlink,
  rename,
  rm,
  rmdir,
  symlink,
  writeFile,
} from "node:fs/promises";
import { dirname, join, posix, relative } from "node:path";
import { nullIfAbsent, nullIfExpected } from "../../src/errors.ts";
import { host } from "../../src/host/mod.ts";
import { commandLine } from "./output.ts";

/** A file's exact content, or a link's target. It is null if neither is at the path. */
export type Copy = { bytes: Buffer; mode: number; isLink: boolean } | null;

export async function copyOf(path: string): Promise<Copy> {
  const found = await lstat(path).catch(nullIfAbsent);
  const isLink = found?.isSymbolicLink() === true;
  if (!isLink && !found?.isFile()) return null;
  const bytes = isLink ? await readlink(path, "buffer") : await readFile(path);
  return { bytes, mode: found!.mode, isLink };
}

export function isSame(one: Copy, other: Copy): boolean {
  return one && other ? one.mode === other.mode && one.bytes.equals(other.bytes) : one === other;
}

export async function writeCopy(path: string, copy: Copy): Promise<void> {
  if (!copy || isSame(copy, await copyOf(path))) return;
  await mkdir(dirname(path), { recursive: true });
  if (copy.isLink) return await symlink(copy.bytes.toString(), path);
  await writeFile(path, copy.bytes, { flag: "wx" });
  await chmod(path, copy.mode & 0o7777);
}

/** A new folder inside `parent`, to which files are moved from the work tree at `top`. */
export class Shelf {
  /** It is null for as long as nothing has been moved. */
  folder: string | null = null;
  /** The paths that have been cleared, so that a second call does not move their replacements. */
  readonly cleared = new Set<string>();

  readonly top: string;
  readonly parent: string;

  constructor(top: string, parent: string) {
    this.top = top;
    this.parent = parent;
  }

  /**
   * Clears these paths by moving whatever is there. It also removes the folders that this leaves
   * empty, except those in `kept`. A submodule stays, and so does a path behind a symbolic link.
   */
  async clear(paths: string[], kept: Set<string>): Promise<void> {
    // Sorting puts `dist` before `dist/a.js`. If a command has turned `dist` into a link, that link
    // must be moved first, or `dist/a.js` would be skipped for being behind it.
    for (const path of [...paths].sort()) {
      if (this.cleared.has(path) || !await this.#isReachable(path)) continue;
      const place = join(this.top, path);
      const found = await lstat(place).catch(nullIfAbsent);
      if (found?.isDirectory() && await host.stat(join(place, ".git"))) continue;
      if (found) await this.#move(path, kept);
      this.cleared.add(path);
    }
  }

  /** Returns the command that copies the files back into the work tree. */
  command(): string {
    return host.isWindows()
      ? `xcopy "${this.folder}" "${join(this.top)}" /e /h /y`
      : commandLine(["cp", "-R", `${this.folder}/.`, this.top]);
  }

  async #isReachable(path: string): Promise<boolean> {
    for (const folder of foldersOf(path)) {
      const found = await lstat(join(this.top, folder)).catch(nullIfAbsent);
      if (found && !found.isDirectory()) return false;
    }
    return true;
  }

  async #move(path: string, kept: Set<string>): Promise<void> {
    await mkdir(this.parent, { recursive: true });
    this.folder ??= await mkdtemp(join(this.parent, `${new Date().toISOString().slice(0, 10)}-`));
    const [from, to] = [join(this.top, path), join(this.folder, path)];
    await mkdir(dirname(to), { recursive: true });
    await rename(from, to).catch(async (error) => {
      if (error.code !== "EXDEV") throw error;
      // Git's folder is on another disk, as it can be for a linked work tree.
      await cp(from, to, { recursive: true, verbatimSymlinks: true });
      await rm(from, { recursive: true });
    });
    for (const folder of foldersOf(path)) {
      const place = join(this.top, folder);
      if (!kept.has(folder) && relative(".", place)) await rmdir(place).catch(nullIfExpected);
    }
  }
}

/** Returns `a/b` and `a` for `a/b/c.txt`. */
function foldersOf(path: string): string[] {
  const folder = posix.dirname(path);
  return folder === "." ? [] : [folder, ...foldersOf(folder)];
}
