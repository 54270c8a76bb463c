// Keeps track of the script's own commit among any others that are made meanwhile, and removes it.

import { certain, few } from "../../src/errors.ts";
import { descendsFrom } from "../../src/git/history.ts";
import {
  commitIndex,
  commitsAfter,
  filesBetween,
  moveRef,
  readCommit,
  readHead,
  readRef,
  refsContaining,
} from "../../src/git/releasing/objects.ts";
import { ownAmong } from "../../src/release/mod.ts";
import { environmentFor } from "./commands.ts";
import { commandLine, shortName } from "./output.ts";
import type { Plan } from "./plan.ts";
import { checkUnmoved } from "./state.ts";
import { releaseCommand } from "./wishes.ts";

export class OwnCommit {
  /**
   * The id that `git commit` has printed, or that of the commit into which a hook has amended it.
   */
  #id: string | null = null;
  /** The files that the script staged, if `git commit` has ended without saying what it did. */
  #unconfirmed: Set<string> | null = null;

  readonly plan: Plan;

  constructor(plan: Plan) {
    this.plan = plan;
  }

  /** Runs `git commit`, and returns whether it succeeded. `staged` has the script's files. */
  async attempt(staged: Set<string>, signal: AbortSignal): Promise<boolean> {
    const { repo, draft, filledMessage } = this.plan;
    await checkUnmoved(this.plan);
    this.#unconfirmed = staged;
    const git = { ...repo, env: environmentFor(draft, repo.env) };
    const status = await commitIndex(git, filledMessage, signal, (id) => this.#id = id);
    if (status) this.#unconfirmed = null;
    return status === 0;
  }

  /**
   * Returns the commit to tag, which is the one that follows the starting commit on the branch.
   * That is the script's commit, or its replacement if a post-commit hook has amended it. Returns
   * null if the script's commit went to another branch, or if someone else committed first.
   */
  async onBranch(): Promise<string | null> {
    const id = await this.#find();
    const made = id && await readCommit(this.plan.repo, id);
    return made && made.parents.join() === this.plan.start ? await this.#afterStart() : null;
  }

  /** Treats an amended commit as the script's own from now on, so that a rollback removes it. */
  adopt(id: string): void {
    this.#id = id;
  }

  /**
   * Moves the branch that got the commit back by that one commit. If anything else builds on the
   * commit, it stays, and the result says so.
   */
  async remove(): Promise<string | void> {
    const { repo, branch, tag } = this.plan;
    const found = await this.#find();
    if (!found) return;
    const { id, parents } = await readCommit(repo, found);
    const holders = await refsContaining(repo, id);
    const head = await readHead(repo);
    if (!head.branch && head.commit && await descendsFrom(repo, head.commit, id)) {
      holders.set("HEAD", head.commit);
    }
    if (holders.size === 0) return;
    const [ref, tip] = certain([...holders][0]);
    if (holders.size === 1 && tip === id && [branch, head.branch ?? "HEAD"].includes(ref)) {
      return await moveRef(repo, ref, id, certain(parents[0]));
    }
    const short = id.slice(0, 10);
    const names = few([...holders.keys()].map(shortName));
    const finish = howToFinish(this.plan, holders.has(`refs/tags/${tag}`));
    return `The release's commit ${short} stays, because someone else has built on it or named it ` +
      `(it is in ${names}). To undo it, run git revert ${short}. ${finish}`;
  }

  /**
   * Returns the id of the script's commit, or null if none was made. `git commit` prints that id
   * only after the post-commit hook, so it prints none if Ctrl-C comes during that hook. In that
   * case, the next commit on the branch is taken to be the script's if it changes every file that
   * the script staged, and only the release's own files.
   */
  async #find(): Promise<string | null> {
    const { plan } = this;
    const id = !this.#id && this.#unconfirmed && await this.#afterStart();
    if (!id) return this.#id;
    const changed = await filesBetween(plan.repo, plan.start, id);
    const own = await ownAmong(plan, changed, true);
    const isOurs = own.size === changed.length &&
      [...this.#unconfirmed!].every((path) => own.has(path));
    return isOurs ? id : null;
  }

  async #afterStart(): Promise<string | null> {
    const { repo, branch, start } = this.plan;
    const tip = await readRef(repo, branch!);
    const [first] = tip ? await commitsAfter(repo, start, tip.id) : [];
    return first?.parents.join() === start ? first.id : null;
  }
}

function howToFinish(plan: Plan, isTagged: boolean): string {
  const { tag, branch } = plan;
  if (isTagged) {
    const archive = plan.archive
      ? `run git-vsn archive --submodules --allow-unpushed --rev ${commandLine([tag])}, and `
      : "";
    return `To finish the release with the tag ${tag} as it is, ${archive}push the branch and the tag.`;
  }
  if (plan.noTag) return "To go on with it, push the branch.";
  return `To finish the release, with any later commits, check out ${shortName(branch!)} and run ${
    releaseCommand(tag, { ...plan, noCommit: true })
  }`;
}
