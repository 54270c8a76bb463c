// Remembers how the release's own files were at the start, and puts them back if the release fails.

import { join } from "node:path";
import {
  addFiles,
  type ChangedFile,
  checkOut,
  type Difference,
  setEntries,
  stagedSince,
  untrackedFiles,
} from "../../src/git/releasing/index.ts";
import { filesBetween } from "../../src/git/releasing/objects.ts";
import { commonDir } from "../../src/git/releasing/settings.ts";
import { host } from "../../src/host/mod.ts";
import { isDeclared, isLock, linesWithNewVersion } from "../../src/release/mod.ts";
import { type Copy, copyOf, isSame, Shelf, writeCopy } from "./disk.ts";
import { listedChanges, pathsOf, sortChanges } from "./files.ts";
import { tell } from "./output.ts";
import type { Plan } from "./plan.ts";
import { waitForIndex } from "./state.ts";

export class StartingState {
  /** The changes to listed files that the user had made, and the part of them that was staged. */
  #changes: ChangedFile[] = [];
  #staged = new Map<string, Difference>();
  /**
   * The starting content of the declared files and of the files that the user had changed. Any
   * other file can be restored from the starting commit.
   */
  #copies = new Map<string, Copy>();
  /** The number of lines with the new version that the user had added to each changed file. */
  #mentions = new Map<string, number>();
  /** The listed files that git did not track, including ignored ones that a command might stage. */
  #untracked = new Set<string>();
  /** The listed folders that existed. A rollback keeps these even if they are empty. */
  #folders = new Set<string>();
  /** The files that a rollback puts back on the disk. */
  #touched = new Set<string>();
  /** The files that were staged with `git add -N`, and whose entries have been removed. */
  #intended: string[] = [];
  #shelf?: Shelf;

  readonly plan: Plan;

  private constructor(plan: Plan) {
    this.plan = plan;
  }

  static async record(plan: Plan): Promise<StartingState> {
    const { repo, start, draft, listed } = plan;
    const state = new StartingState(plan);
    state.#changes = await listedChanges(plan);
    state.#staged = await stagedSince(repo, start);
    state.#mentions = await linesWithNewVersion(draft, pathsOf(state.#changes));
    state.#copies = await copiesOf(
      plan,
      [...draft.files, ...state.#changes].map(({ path }) => path),
    );
    state.#untracked = new Set(await untrackedFiles(repo, listed.roots, { evenIgnored: true }));
    for (const root of listed.roots) {
      if (await host.stat(join(repo.root!, root))) state.#folders.add(root);
    }
    return state;
  }

  /** Runs `work`, which runs the commands, and notes which files change meanwhile. */
  async watch(work: () => Promise<void>): Promise<void> {
    const { plan } = this;
    const before = await copiesOf(plan, [...this.#copies.keys()]);
    await work().finally(async () =>
      await this.#noteChanged([...before.keys(), ...pathsOf(await listedChanges(plan))], before)
    );
  }

  /**
   * Puts the index back for all of the release's own files. On the disk, it puts back the files
   * that the commands have changed, and those into which a hook has carried the version, such as a
   * lock file. Any other edit while a hook ran is probably the user's, and stays. So does a file
   * that someone has committed since the start.
   */
  async putBack(): Promise<void> {
    const { plan } = this;
    const { repo, start, draft } = plan;
    const committed = new Set(await filesBetween(repo, start, "HEAD"));
    const own = pathsOf((await sortChanges(plan, true)).own);
    const undeclared = own.filter((path) => !isDeclared(draft, path));
    const mentions = await linesWithNewVersion(draft, undeclared);
    await this.#noteChanged(
      undeclared.filter((path) =>
        isLock(path) || mentions.get(path)! > (this.#mentions.get(path) ?? 0)
      ),
      this.#copies,
    );
    const isOpen = (path: string): boolean => !committed.has(path);
    await this.#restoreIndex([...own, ...this.#staged.keys()].filter(isOpen));
    await this.#restoreDisk([...this.#touched].filter(isOpen));
    await addFiles(repo, this.#intended, "--intent-to-add");
  }

  /** Says which files `putBack` has changed on the disk, and where it has saved them. */
  report(): void {
    const shelf = this.#shelf;
    if (!shelf?.cleared.size) return;
    tell("these files are back as they were before the release:", [...shelf.cleared]);
    if (shelf.folder) tell("what they held is saved, and this brings it back:", [shelf.command()]);
  }

  /**
   * Adds to `#touched` each of `paths` that differs from its copy in `before`. A path with no copy
   * was unmodified or absent at the start, so it is added too. The exception is an ignored file
   * that was already there, and that a command has only staged with `git add --force`.
   */
  async #noteChanged(paths: string[], before: Map<string, Copy>): Promise<void> {
    for (const path of paths) {
      const hasChanged = before.has(path)
        ? !isSame(await copyOf(join(this.plan.repo.root!, path)), before.get(path)!)
        : !this.#untracked.has(path);
      if (hasChanged) this.#touched.add(path);
    }
  }

  async #restoreIndex(paths: string[]): Promise<void> {
    const { repo, start } = this.plan;
    const now = await stagedSince(repo, start);
    const entries = new Map<string, string>();
    for (const path of paths) {
      const wanted = this.#staged.get(path)?.staged ?? now.get(path)?.committed;
      if (wanted && wanted !== now.get(path)?.staged) entries.set(path, wanted);
    }
    const intended = this.#changes.filter(({ path, state }) => state === " A" && entries.has(path));
    this.#intended.push(...pathsOf(intended));
    if (entries.size) await waitForIndex(repo);
    await setEntries(repo, entries);
  }

  async #restoreDisk(paths: string[]): Promise<void> {
    if (paths.length === 0) return;
    const { repo, draft } = this.plan;
    await waitForIndex(repo);
    this.#shelf ??= new Shelf(repo.root!, join(await commonDir(repo), "failed-releases"));
    await this.#shelf.clear(paths, this.#folders);
    const fromGit = [];
    for (const path of this.#shelf.cleared) {
      const { type = "folder" } = draft.start.entries.get(path) ?? {};
      if (this.#copies.has(path)) await writeCopy(join(repo.root!, path), this.#copies.get(path)!);
      else if (type !== "folder") fromGit.push(path);
    }
    await checkOut(repo, fromGit);
  }
}

async function copiesOf({ repo }: Plan, paths: string[]): Promise<Map<string, Copy>> {
  const copies = new Map<string, Copy>();
  for (const path of paths) copies.set(path, await copyOf(join(repo.root!, path)));
  return copies;
}
