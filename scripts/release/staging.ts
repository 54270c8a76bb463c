// Stages the release in an index of its own. Hooks see that index, and the user's own git commands
// do not, so nothing that the user stages meanwhile can get into the release's commit.
//
// Each entry is also copied to the user's index. Otherwise a commit that the user makes just after
// the release's commit would put the old versions back.

import { rm } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { quote } from "../../src/errors.ts";
import {
  createIndex,
  type Difference,
  setEntries,
  stagedSince,
  stageFiles,
} from "../../src/git/releasing/index.ts";
import { gitPath } from "../../src/git/releasing/settings.ts";
import type { Repository } from "../../src/git/repository.ts";
import { host } from "../../src/host/mod.ts";
import { Stop } from "./output.ts";

/**
 * The script waits this long for a locked index, because an editor that runs `git status` locks the
 * index for a moment.
 */
const WAIT_MS = 1000;
const PAUSE_MS = 50;

/** Waits until no other git has locked the index, and stops the release if that takes too long. */
export async function waitForIndex(index: string): Promise<void> {
  for (let waited = 0; await host.stat(`${index}.lock`); waited += PAUSE_MS) {
    if (waited >= WAIT_MS) {
      throw new Stop(
        `${
          quote(`${index}.lock`)
        } exists; wait for the other git command to end, or delete that file if none is running`,
      );
    }
    await sleep(PAUSE_MS);
  }
}

export class Staging {
  /** The repository, set to use the release's index. */
  readonly own: Repository;
  #file: string;
  #usersIndex = "";
  /**
   * The entries that were copied to the user's index, by their paths. `replaced` is set if the user
   * had staged something else there.
   */
  #copied = new Map<string, Difference & { replaced?: string }>();

  constructor(readonly repo: Repository, readonly start: string) {
    this.#file = join(repo.gitDir, "git-vsn-release.index");
    this.own = { ...repo, env: { ...repo.env, GIT_INDEX_FILE: this.#file } };
  }

  async open(): Promise<void> {
    await this.close();
    this.#usersIndex = await gitPath(this.repo, "index");
    await waitForIndex(this.#usersIndex);
    await createIndex(this.repo, this.start, this.#file);
  }

  async close(): Promise<void> {
    for (const path of [this.#file, `${this.#file}.lock`]) await rm(path, { force: true });
  }

  async add(paths: string[]): Promise<void> {
    await stageFiles(this.own, paths);
    await this.copyToUsersIndex(paths);
  }

  /**
   * Copies the changes in the release's index to the user's, and returns whether there were any. An
   * entry that the user has staged is kept, unless its path is among `ownFiles`.
   */
  async copyToUsersIndex(ownFiles: string[] = []): Promise<boolean> {
    const [ours, theirs] = [
      await stagedSince(this.own, this.start),
      await stagedSince(this.repo, this.start),
    ];
    const entries = new Map<string, string>();
    for (const [path, { committed }] of new Map([...this.#copied, ...ours])) {
      const staged = ours.get(path)?.staged ?? committed;
      const now = theirs.get(path)?.staged ?? committed;
      const earlier = this.#copied.get(path);
      const isUsers = now !== (earlier?.staged ?? committed);
      if (now === staged || (isUsers && !ownFiles.includes(path))) continue;
      entries.set(path, staged);
      this.#copied.set(path, { committed, staged, replaced: isUsers ? now : earlier?.replaced });
    }
    await this.#set(entries);
    return entries.size > 0;
  }

  /** Unstages each copied entry that is still in the user's index, and is not committed. */
  async takeBack(): Promise<void> {
    if (this.#copied.size === 0) return;
    const entries = new Map<string, string>();
    for (const [path, { committed, staged }] of await stagedSince(this.repo, "HEAD")) {
      const copied = this.#copied.get(path);
      if (copied?.staged === staged) entries.set(path, copied.replaced ?? committed);
    }
    await this.#set(entries);
  }

  async #set(entries: Map<string, string>): Promise<void> {
    if (entries.size === 0) return;
    await waitForIndex(this.#usersIndex);
    await setEntries(this.repo, entries);
  }
}
