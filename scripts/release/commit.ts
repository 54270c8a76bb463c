// Makes the release's commit as `git add` and `git commit` would, and checks it.

import { few } from "../../src/errors.ts";
import { stagedSince } from "../../src/git/releasing/index.ts";
import { filesBetween, readHead } from "../../src/git/releasing/objects.ts";
import {
  concernsAbout,
  filesWithoutVersion,
  isDeclaredOrListed,
  openCommit,
} from "../../src/release/mod.ts";
import { reportConcerns } from "./content.ts";
import { nothingAt, notOwn, pathsOf, sortChanges, warnOfIgnoredFiles } from "./files.ts";
import { onWarning, Stop, stopUnlessForced, tell } from "./output.ts";
import { OwnCommit } from "./own_commit.ts";
import type { Plan } from "./plan.ts";
import type { Rollback } from "./rollback.ts";
import { isUnstaged, stage, whileUnstaged } from "./staging.ts";
import { checkUnmoved, movedError } from "./state.ts";

/** Stages and commits the release's files, checks the commit, and returns its id. */
export async function commitRelease(
  plan: Plan,
  rollback: Rollback,
  signal: AbortSignal,
): Promise<string> {
  const { repo, start } = plan;
  const hasCommands = plan.commands.length > 0;
  const { own, others } = await sortChanges(plan, hasCommands);
  if (hasCommands && others.length) {
    const orUnstage = others.some(({ state }) => state === "A ")
      ? ". If a command has staged too much, as git add -A does, correct it, and unstage the new " +
        "files with git restore --staged"
      : "";
    stopUnlessForced([notOwn(plan, pathsOf(others), "the commands") + orUnstage], plan);
  }
  const commit = new OwnCommit(plan);
  rollback.add(
    "remove the release's commit, if it was made, so look for it in git log",
    () => commit.remove(),
  );
  const staged = new Set(pathsOf(own));
  await whileUnstaged(plan, others, async () => {
    await stage(plan, own);
    const index = await indexAsText(plan);
    if (await commit.attempt(staged, signal)) return;

    // Some hooks update a file, such as a list of checksums, and then fail so that the user can add
    // it. A second try would pass even without that file, because the hook reads the disk, and the
    // tag would have the old checksums. So the script tries again only if it may add every changed
    // file.
    await checkUnmoved(plan);
    const now = await sortChanges(plan, true);
    const leftOut = pathsOf(now.others.filter(isUnstaged))
      .filter((path) => !pathsOf(others).includes(path));
    if (leftOut.length) {
      throw new Stop(`git commit failed, and ${notOwn(plan, leftOut, "the hook")}`);
    }
    const refreshed = now.own.filter(isUnstaged);
    if (refreshed.length === 0 && index === await indexAsText(plan)) {
      throw new Stop("git commit failed");
    }
    tell("files changed while a hook ran, so the commit is tried again", pathsOf(refreshed));
    for (const { path } of refreshed) staged.add(path);
    await stage(plan, refreshed);
    if (!await commit.attempt(staged, signal)) throw new Stop("git commit failed");
  });

  const id = await commit.onBranch();
  if (!id) throw movedError(plan, (await readHead(repo)).branch);
  await check(plan, id, commit);
  const changed = await filesBetween(repo, start, id);
  if (plan.noTag && changed.length === 0) {
    onWarning("the release's commit changes no file, so its pull request would be empty");
  }
  const added = changed.filter((path) => !staged.has(path) && !isDeclaredOrListed(plan, path));
  if (added.length) {
    tell(
      "the release also has these files, which were staged or amended during git commit:",
      added,
    );
  }
  return id;
}

/** Returns a text that changes whenever something is staged or unstaged. */
async function indexAsText({ repo, start }: Plan): Promise<string> {
  return JSON.stringify([...await stagedSince(repo, start)]);
}

async function check(plan: Plan, id: string, commit: OwnCommit): Promise<void> {
  const { draft, listed } = plan;
  const released = await openCommit(draft, id);
  const without = await filesWithoutVersion(draft, released);
  if (without.length) {
    throw new Stop(
      `The commit does not have the version ${draft.version} in ${few(without)}; ` +
        "look for a hook, a command or a filter that changes the version",
    );
  }
  commit.adopt(id);
  reportConcerns(await concernsAbout(draft, released), plan);
  const paths = [...released.entries.keys(), ...draft.start.entries.keys()];
  for (const { text, covers } of listed.entries) {
    if (!paths.some(covers)) onWarning(nothingAt(text));
  }
  await warnOfIgnoredFiles(plan);
}
