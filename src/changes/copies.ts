// Reads git's committed and staged copies of files, converted as a checkout would convert them.

import { Buffer } from "node:buffer";
import { resolve } from "node:path";
import { atTop, type Repository } from "../git/repository.ts";
import { type Change, readBlob } from "../git/work_tree.ts";
import { DISK, type OutputFile, readBytes } from "../write/files/output_file.ts";
import { withSiblings } from "../write/workspaces/mod.ts";

/**
 * Describes what git-vsn writes in one file, once for the file on the disk and once for the
 * commit's copy. The two can differ, because the workspace's manifests decide which dependencies
 * and lock entries get the version, and the user may have edited those manifests.
 */
export interface FileReadings {
  current: OutputFile;
  inCommit: OutputFile;
}

/**
 * Reads the committed and staged copies of the changed files. Each of the changes must have
 * `blobs`.
 */
export class Copies {
  #changes: Map<string, Change>;
  #committed = new Map<Change, Buffer | null>();

  constructor(readonly repo: Repository, changes: Change[]) {
    this.#changes = new Map(changes.map((change) => [resolve(repo.root!, change.path), change]));
  }

  /** Returns the commit's copy of the file, or null if the file is new. */
  async committed(change: Change): Promise<Buffer | null> {
    const { head } = change.blobs!;
    if (!this.#committed.has(change)) {
      this.#committed.set(change, head === null ? null : await this.#read(change, head));
    }
    return this.#committed.get(change)!;
  }

  /**
   * Returns a list with the staged copy. The list is empty if that copy is the same as the
   * commit's.
   */
  async staged(change: Change): Promise<Buffer[]> {
    const { head, index } = change.blobs!;
    return index === head ? [] : [await this.#read(change, index)];
  }

  async readingsOf(files: OutputFile[]): Promise<FileReadings[]> {
    const read = (path: string): Promise<Buffer | null> =>
      this.#changes.has(path) ? this.committed(this.#changes.get(path)!) : readBytes(path);
    const inCommit = await withSiblings(files, { ...DISK, read });
    return (await withSiblings(files, DISK)).map((current, i) => ({
      current,
      inCommit: inCommit[i],
    }));
  }

  async #read({ path }: Change, blob: string): Promise<Buffer> {
    return Buffer.concat(await readBlob(atTop(this.repo), blob, path));
  }
}
