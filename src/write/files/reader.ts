// Defines the one way to read a project's files, whether they are on the disk or in a commit.

import type { Buffer } from "node:buffer";
import { nullIfExpected } from "../../errors.ts";
import { host } from "../../host/mod.ts";
import type { FolderEntry } from "../../host/types.ts";

/** Reads files and folders. Each `relativePath` starts from `folder`, and has forward slashes. */
export interface FileReader {
  /** Returns the path of a file after following any links. The file need not exist. */
  locate(folder: string, relativePath: string): Promise<string>;
  /** Returns a file's content, or null if the file is absent. `path` comes from `locate`. */
  read(path: string): Promise<Buffer | null>;
  /** Returns what is in a folder, and nothing if there is no such folder. */
  list(folder: string, relativePath: string): Promise<FolderEntry[]>;
  isFile(folder: string, relativePath: string): Promise<boolean>;
}

/**
 * Lists folders and checks for files on the disk, which is all that expanding a pattern needs. The
 * full reader, `DISK`, is in another module because it loads `node:fs`, which would slow down a run
 * that only prints a version.
 */
export const DISK_LISTING: Pick<FileReader, "list" | "isFile"> = {
  list: async (folder, relativePath) =>
    await host.list(`${folder}/${relativePath}`).catch(nullIfExpected) ?? [],
  isFile: async (folder, relativePath) =>
    (await host.stat(`${folder}/${relativePath}`))?.isFile === true,
};

/** Returns a reader that gets files' content from `read`, and all else from `reader`. */
export function withContent(reader: FileReader, read: FileReader["read"]): FileReader {
  return {
    read,
    locate: (folder, relativePath) => reader.locate(folder, relativePath),
    list: (folder, relativePath) => reader.list(folder, relativePath),
    isFile: (folder, relativePath) => reader.isFile(folder, relativePath),
  };
}

/**
 * Returns a reader that asks `reader` each question only once. The checks of a workspace come back
 * to the same manifests many times. Use the result only for as long as the files do not change.
 */
export function cached(reader: FileReader): FileReader {
  function once<T>(ask: (a: string, b: string) => T): (a: string, b?: string) => T {
    const answers = new Map<string, T>();
    return (a, b = "") => {
      const key = `${a}\0${b}`;
      if (!answers.has(key)) answers.set(key, ask(a, b));
      return answers.get(key)!;
    };
  }
  return {
    read: once((path) => reader.read(path)),
    locate: once((folder, relativePath) => reader.locate(folder, relativePath)),
    list: once((folder, relativePath) => reader.list(folder, relativePath)),
    isFile: once((folder, relativePath) => reader.isFile(folder, relativePath)),
  };
}
