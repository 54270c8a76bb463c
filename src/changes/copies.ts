// Git's copies of the files that we write, as a checkout would give them.

import { Buffer } from "node:buffer";
import { resolve } from "node:path";
import { atTop, type Repository } from "../git/repository.ts";
import { type Change, readBlob } from "../git/work_tree.ts";
import { DISK, type OutputFile, readBytes } from "../write/output_file.ts";
import { withSiblings } from "../write/workspaces/mod.ts";

/** Which pins and lock entries we write depends on the manifests, so a file is read in two ways. */
export interface FileReadings {
  current: OutputFile;
  inCommit: OutputFile;
}

/** The files that may differ from the commit. Each has `blobs`. */
export class Copies {
  #changes: Map<string, Change>;
  #committed = new Map<Change, Buffer | null>();

  constructor(readonly repo: Repository, changes: Change[]) {
    this.#changes = new Map(changes.map((change) => [resolve(repo.root!, change.path), change]));
  }

  /** Null for a new file. */
  async committed(change: Change): Promise<Buffer | null> {
    const { head } = change.blobs!;
    if (!this.#committed.has(change)) {
      this.#committed.set(change, head === null ? null : await this.#read(change, head));
    }
    return this.#committed.get(change)!;
  }

  /** None if it is the commit's. */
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
