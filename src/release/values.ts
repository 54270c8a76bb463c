// Writes a release's version into the declared files, and takes it out again.

import type { Buffer } from "node:buffer";
import { withCopies } from "../changes/copies.ts";
import { takeBack, valuesIn } from "../changes/take_back.ts";
import { fromRoot } from "../changes/tracked.ts";
import { undoneFiles } from "../changes/undo.ts";
import { certain, nullIfExpected } from "../errors.ts";
import { listTree } from "../git/archive.ts";
import { readBlobs } from "../git/blobs.ts";
import { DISK, readBytes } from "../write/files/output_file.ts";
import { withContent } from "../write/files/reader.ts";
import { findOutputFiles } from "../write/mod.ts";
import { planWrite, type WritePlan } from "../write/plan.ts";
import { unlessRefused } from "../write/refusal.ts";
import { applyChanges } from "../write/replace/mod.ts";
import { withSiblings } from "../write/workspaces/mod.ts";
import type { Draft, ReleasedProject } from "./draft.ts";

/**
 * Writes the version into the declared files. It fails if the user has edited one of them since the
 * draft was made, because that edit would be committed along with the version.
 */
export function writeValues({ changed }: Draft, signal: AbortSignal): Promise<void> {
  const changes = [...changed].map(([path, { before, after }]) =>
    [path, { before, after }] as const
  );
  return applyChanges(new Map(changes), signal);
}

/** The paths of the files that still have the release's version after `takeBackValues`. */
export interface ValuesLeft {
  /**
   * Someone has committed these files with the release's version. They are left alone, because the
   * old version would show up in `git status` as an edit that nobody made.
   */
  committed: string[];
  /** These files cannot be read or replaced. */
  stuck: string[];
}

/**
 * Puts back the values that `writeValues` replaced. Every other edit stays, including a version
 * that someone has changed since. Each file is tried, even if git or another file fails.
 */
export async function takeBackValues(draft: Draft): Promise<ValuesLeft> {
  const { files, changed } = draft;
  const contents = new Map(files.map(({ onDisk, content }) => [onDisk.path, content]));
  const asWritten = withContent(DISK, async (path) => contents.get(path) ?? await DISK.read(path));
  const specs = await withSiblings(files.map(({ onDisk }) => onDisk), asWritten);
  const inHead = await changedInHead(draft).catch(nullIfExpected);
  const left: ValuesLeft = { committed: [], stuck: [] };
  for (const [i, { path, onDisk, content }] of files.entries()) {
    if (!changed.has(onDisk.path)) continue;
    const spec = certain(specs[i]);
    const restore = (bytes: Buffer | null): Buffer | null => {
      if (bytes?.equals(content)) return onDisk.before;
      return bytes &&
        unlessRefused(() =>
          withoutValues(planWrite(spec, bytes), planWrite(spec, content), onDisk.plan)
        );
    };
    const copy = inHead?.get(path);
    if (copy && restore(copy)?.equals(copy) === false) left.committed.push(path);
    else if (!await replaceWith(onDisk.path, restore).catch(nullIfExpected)) left.stuck.push(path);
  }
  return left;
}

/**
 * Takes the release's values out of a file that was edited since the write. The three plans
 * describe the file as it is `now`, as it was `written`, and as it was before the write.
 */
function withoutValues(now: WritePlan, written: WritePlan, original: WritePlan): Buffer {
  const ours = valuesIn(written).map(({ text }) => text);
  return takeBack(now, original, ({ text }) => ours.includes(text)).bytes;
}

/**
 * Replaces a file with what `restore` makes of its content, and returns false if `restore` cannot
 * handle that content. A deleted file stays deleted.
 */
async function replaceWith(
  path: string,
  restore: (bytes: Buffer | null) => Buffer | null,
): Promise<boolean> {
  const before = await readBytes(path);
  const after = restore(before);
  if (after && !after.equals(before!)) {
    await applyChanges(new Map([[path, { before, after, redo: restore }]]));
  }
  return after !== null || before === null;
}

/** Returns the content in `HEAD` of each declared file that has changed since the release began. */
async function changedInHead(
  { project: { repo }, start, files }: Draft,
): Promise<Map<string, Buffer>> {
  const tree = await listTree(repo, "HEAD");
  const blobs = files.flatMap(({ path }) => {
    const id = tree.get(path)?.id;
    return id && id !== start.entries.get(path)?.id ? [{ id, path }] : [];
  });
  const contents = await readBlobs(repo, blobs);
  return new Map(blobs.map(({ path }, i) => [path, certain(contents[i])]));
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
