// Helps to decide which files belong in a release's commit. All paths start at the repository's
// root.

import type { Buffer } from "node:buffer";
import { posix, resolve } from "node:path";
import { withCopies } from "../changes/copies.ts";
import { fromRoot } from "../changes/tracked.ts";
import { undoneFiles } from "../changes/undo.ts";
import { nullIfExpected, quote } from "../errors.ts";
import { NAMED_FORMATS } from "../format/named.ts";
import { badConfig } from "../options/config_file.ts";
import { decode } from "../write/content.ts";
import { isConfined } from "../write/files/declared.ts";
import { looksLikeLockFile } from "../write/files/known.ts";
import { readBytes } from "../write/files/output_file.ts";
import { pathMatcher } from "../write/files/patterns.ts";
import { findOutputFiles } from "../write/mod.ts";
import { STAGE } from "../write/shapes.ts";
import type { Draft, ReleasedProject } from "./draft.ts";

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

export function isLock(path: string): boolean {
  return looksLikeLockFile(posix.basename(path));
}

/** Counts, for each of the files on the disk, the added lines that have the release's version. */
export async function linesWithNewVersion(
  { project, start, facts }: Draft,
  paths: string[],
): Promise<Map<string, number>> {
  const spellings = [
    facts.tagVersion!,
    ...["short", "pep440"].map((name) => NAMED_FORMATS[name].render(facts)),
  ];
  const escaped = spellings.map((text) => text.replace(/\W/g, "\\$&")).join("|");
  // The version must not be part of another, as 1.3.0 is of 11.3.0, 1.3.0.1 and 1.3.0-rc.1.
  const version = new RegExp(String.raw`(?<![\d.])(${escaped})(?!\.?\d|[.-]?(${STAGE})(?![a-z]))`);
  const linesOf = (bytes: Buffer | null): string[] =>
    bytes ? decode(bytes).text.split(/[\r\n]/) : [];
  await start.load(paths);
  const counts = new Map<string, number>();
  for (const path of paths) {
    const committed = new Set(linesOf(await start.read(path)));
    const lines = linesOf(await readBytes(resolve(project.top, path)).catch(nullIfExpected));
    counts.set(path, lines.filter((line) => !committed.has(line) && version.test(line)).length);
  }
  return counts;
}

/**
 * Returns the paths of the files that `git-vsn write --undo` would change. The value for a path is
 * true if the file would then equal its committed copy.
 */
export async function filesThatUndoChanges(
  project: ReleasedProject,
): Promise<Map<string, boolean>> {
  const quiet = { ...project, settings: { ...project.settings, onWarning() {} } };
  const files = await findOutputFiles([], project.settings.given, project);
  const changes = await undoneFiles(files, quiet);
  const copies = await withCopies(project.repo, files.filter(({ path }) => changes.has(path)));
  return new Map(copies.map(({ current: { path }, committed, staged }) => [
    fromRoot(project.repo, path),
    !staged && committed?.equals(changes.get(path)!.after) === true,
  ]));
}
