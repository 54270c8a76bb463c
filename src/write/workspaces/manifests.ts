// Reads a workspace's manifests, from the disk or from a commit.

import type { Buffer } from "node:buffer";
import { basename, dirname, relative, sep } from "node:path";
import { nullIfExpected } from "../../errors.ts";
import type { FolderEntry } from "../../host/types.ts";
import { type JsonObject, parseObject } from "../../text/jsonc.ts";
import { decode } from "../content.ts";
import { expandGlob } from "../files/patterns.ts";
import type { FileReader } from "../files/reader.ts";

export interface JsonFile {
  path: string;
  bytes: Buffer;
  json: JsonObject;
}

/** Reads and parses a JSON file. Returns null if it is absent, unreadable or not a JSON object. */
export function readJson(path: string, reader: FileReader): Promise<JsonFile | null> {
  return reader.read(path)
    .then((bytes) => bytes && { path, bytes, json: parseObject(decode(bytes).text) })
    .catch(nullIfExpected);
}

/** Returns the path of the import map file that a Deno manifest names, if it names one. */
export async function importMapOf(
  { path, json }: JsonFile,
  reader: FileReader,
): Promise<string | null> {
  const { importMap } = json.value;
  if (typeof importMap !== "string") return null;
  return await reader.locate(dirname(path), importMap).catch(nullIfExpected);
}

/**
 * Expands the globs that list a workspace's members, such as `packages/*`, into folders. A glob
 * that starts with `!` excludes the folders that it matches.
 */
export async function memberFolders(
  manifest: string,
  globs: string[],
  reader: FileReader,
): Promise<string[]> {
  const expand = async (some: string[]): Promise<string[]> => {
    const list = (folder: string): Promise<FolderEntry[]> => reader.list(dirname(manifest), folder);
    const tidied = some.map((glob) => glob.replace(/^!?(\.\/)?|\/$/g, ""));
    const found = tidied.map((glob) => expandGlob(glob, list).catch(nullIfExpected));
    return (await Promise.all(found)).flatMap((folders) => folders ?? []);
  };
  const excluded = await expand(globs.filter((glob) => glob[0] === "!"));
  const included = await expand(globs.filter((glob) => glob[0] !== "!"));
  return included.filter((folder) => !excluded.includes(folder));
}

/**
 * Returns these paths, and the same file name in each folder above them, up to the repository's
 * root.
 */
export async function withThoseAbove(paths: string[], reader: FileReader): Promise<string[]> {
  const found = new Set(paths);
  // This loop also visits the paths that it adds to the set. It stops at a folder that has `.git`,
  // or else at the file system's root, whose parent is itself and so adds no new path.
  for (const path of found) {
    if ((await reader.list(dirname(path), ".")).some(({ name }) => name === ".git")) continue;
    found.add(
      await reader.locate(dirname(path), `../${basename(path)}`).catch(nullIfExpected) ?? path,
    );
  }
  return [...found];
}

/** Returns the folder of the file `to`, relative to that of `from`, with forward slashes. */
export function relativeFolder(from: string, to: string): string {
  return relative(dirname(from), dirname(to)).split(sep).join("/");
}
