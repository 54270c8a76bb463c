// Has the rule that says which files belong in a release's commit. All paths start at the
// repository's root.

import type { Buffer } from "node:buffer";
import { posix, resolve } from "node:path";
import { fromRoot } from "../changes/tracked.ts";
import { nullIfExpected, quote } from "../errors.ts";
import { badConfig } from "../options/config_file.ts";
import { decode } from "../write/content.ts";
import { isConfined } from "../write/files/declared.ts";
import { looksLikeLockFile } from "../write/files/known.ts";
import { readBytes } from "../write/files/output_file.ts";
import { pathMatcher } from "../write/files/patterns.ts";
import { STAGE } from "../write/shapes.ts";
import { type Draft, type ReleasedProject, spellingsOf } from "./draft.ts";

/** The files that `files` under `release` lists in the config file. */
export interface ListedFiles {
  /**
   * One item for each entry of `files`. `text` is the entry as the user wrote it, and `path` is the
   * same entry from the repository's root. `covers` tells whether the entry includes a file.
   */
  entries: { text: string; path: string; covers(path: string): boolean }[];
  /** Every listed file is at or below one of these paths, which have no wildcard. */
  roots: string[];
}

export function listedFiles({ repo, settings: { configFile } }: ReleasedProject): ListedFiles {
  const listed: ListedFiles = { entries: [], roots: [] };
  for (const text of configFile?.release.files ?? []) {
    const pattern = posix.join(fromRoot(repo, configFile!.dir), text);
    if (!isConfined(pattern)) {
      throw badConfig(
        configFile!.file,
        `the "files" of its "release" has ${
          quote(text)
        }, which leads out of the project, or into ` +
          "git's own folder; list only the project's files",
      );
    }
    listed.entries.push({ text, path: pattern, covers: pathMatcher(pattern) });
    listed.roots.push(pattern.replace(/[^/]*\*.*/s, "").replace(/\/$/, "") || ".");
  }
  return listed;
}

export function isListed({ entries }: ListedFiles, path: string): boolean {
  return entries.some(({ covers }) => covers(path));
}

export function isDeclared({ files }: Draft, path: string): boolean {
  return files.some((file) => file.path === path);
}

export function isLock(path: string): boolean {
  return looksLikeLockFile(posix.basename(path));
}

/** The part of a plan that says which files a release has. */
export interface FileScope {
  draft: Draft;
  listed: ListedFiles;
}

/** Returns whether the config file names this file, under `write` or under `files`. */
export function isDeclaredOrListed({ draft, listed }: FileScope, path: string): boolean {
  return isListed(listed, path) || isDeclared(draft, path);
}

/**
 * Returns the release's own files among these changed ones. The declared and the listed files
 * always count. If a command or a hook has run, it may have carried the version into other files.
 * So a file then also counts if the starting commit has it, it still exists, and it is a lock file
 * or has a new line with the version. A `README.md` that now says `npm i app@1.3.0` counts, and a
 * new `notes.txt` with the same words does not.
 */
export async function ownAmong(
  scope: FileScope,
  paths: string[],
  isAfterTools: boolean,
): Promise<Set<string>> {
  const { draft } = scope;
  const own = new Set(paths.filter((path) => isDeclaredOrListed(scope, path)));
  const rest = paths.filter((path) =>
    isAfterTools && !own.has(path) && draft.start.entries.has(path)
  );
  for (const path of rest.filter(isLock)) if (await bytesOf(draft, path)) own.add(path);
  const counts = await linesWithNewVersion(draft, rest.filter((path) => !isLock(path)));
  for (const [path, count] of counts) if (count > 0) own.add(path);
  return own;
}

/** Counts, for each of the files on the disk, the added lines that have the release's version. */
export async function linesWithNewVersion(
  draft: Draft,
  paths: string[],
): Promise<Map<string, number>> {
  const { start } = draft;
  const escaped = spellingsOf(draft).map((text) => text.replace(/\W/g, "\\$&")).join("|");
  // The version must not be part of another, as 1.3.0 is of 11.3.0, 1.3.0.1 and 1.3.0-rc.1.
  const version = new RegExp(String.raw`(?<![\d.])(${escaped})(?!\.?\d|[.-]?(${STAGE})(?![a-z]))`);
  const linesOf = (bytes: Buffer | null): string[] =>
    bytes ? decode(bytes).text.split(/[\r\n]/) : [];
  await start.load(paths);
  const counts = new Map<string, number>();
  for (const path of paths) {
    const committed = new Set(linesOf(await start.read(path)));
    const lines = linesOf(await bytesOf(draft, path));
    counts.set(path, lines.filter((line) => !committed.has(line) && version.test(line)).length);
  }
  return counts;
}

function bytesOf({ project }: Draft, path: string): Promise<Buffer | null> {
  return readBytes(resolve(project.top, path)).catch(nullIfExpected);
}
