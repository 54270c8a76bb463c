// Makes a planned release as a transaction. Either the release is whole, or the script takes back
// what it made and says what it had to leave.

import { few, throwIfAborted } from "../../src/errors.ts";
import { descendsFrom } from "../../src/git/history.ts";
import { readRef } from "../../src/git/releasing/objects.ts";
import { takeBackValues, writeValues } from "../../src/release/mod.ts";
import { buildArchive } from "./archive.ts";
import { runCommands } from "./commands.ts";
import { commitRelease } from "./commit.ts";
import { tellChangesLeft, watchingFiles } from "./files.ts";
import { commandLine, shortName, Stop, tell, tellFailure } from "./output.ts";
import type { Plan } from "./plan.ts";
import { StartingState } from "./put_back.ts";
import { Rollback } from "./rollback.ts";
import { checkUnmoved } from "./state.ts";
import { tagRelease } from "./tag.ts";

/**
 * Makes the release, and returns whether that succeeded. If it failed, the reason has been printed.
 */
export async function make(plan: Plan, signal: AbortSignal): Promise<boolean> {
  const rollback = new Rollback();
  const atStart = plan.commits ? await StartingState.record(plan) : null;
  let isMade = false;
  try {
    await takeSteps(plan, atStart, rollback, signal);
    isMade = true;
  } catch (error) {
    tellFailure(error);
    const remains = await rollback.run();
    if (remains.length) tell("the release is not finished, and a part of it remains:", remains);
    else tell("the script has taken back its changes, so nothing is released");
    atStart?.report();
  }
  await tellChangesLeft(plan, isMade).catch(tellFailure);
  return isMade;
}

/** `atStart` is null if the script only tags. */
async function takeSteps(
  plan: Plan,
  atStart: StartingState | null,
  rollback: Rollback,
  signal: AbortSignal,
): Promise<void> {
  const { repo, tag, branch, archive } = plan;
  await checkUnmoved(plan);
  const commit = atStart ? await writeAndCommit(plan, atStart, rollback, signal) : plan.start;
  const tagObject = plan.noTag ? null : await tagRelease(plan, commit, rollback, signal);
  if (archive) await buildArchive({ ...plan, archive }, rollback, signal);

  if (tagObject && (await readRef(repo, `refs/tags/${tag}`))?.id !== tagObject) {
    throw new Stop(`Someone else changed the tag ${tag} while the release ran`);
  }
  const tip = branch && await readRef(repo, branch);
  if (branch && !(tip && await descendsFrom(repo, tip.id, commit))) {
    throw new Stop(
      `Someone else took the release's commit off ${shortName(branch)} while the release ran`,
    );
  }
  throwIfAborted(signal);
}

/** Writes the version, runs the project's commands, commits, and returns the commit's id. */
async function writeAndCommit(
  plan: Plan,
  atStart: StartingState,
  rollback: Rollback,
  signal: AbortSignal,
): Promise<string> {
  const { draft } = plan;
  rollback.add(
    `take ${draft.version} out of the files, so run git-vsn write --undo`,
    (remains) => restoreValues(plan, remains.length > 0),
  );
  await writeValues(draft, signal);
  rollback.add(
    "unstage and put back the release's files, so look at them in git status",
    () => atStart.putBack(),
  );
  if (plan.commands.length) {
    await watchingFiles(plan, () => atStart.watch(() => runCommands(plan, rollback, signal)));
  }
  return await commitRelease(plan, rollback, signal);
}

/**
 * Takes the version out of the declared files, and returns a description of any files that keep it.
 * `isExplained` is true if an earlier step of the rollback has already described what remains.
 */
async function restoreValues(
  { draft, start, tag }: Plan,
  isExplained: boolean,
): Promise<string | void> {
  const { committed, stuck } = await takeBackValues(draft);
  const left = [];
  if (committed.length && !isExplained) {
    left.push(
      `Someone else has committed the version ${draft.version} in ${
        few(committed)
      }. To finish the ` +
        `release, run ${
          commandLine(["git-vsn-release", tag])
        }. To undo it, put back the values of ` +
        `the commit ${start.slice(0, 10)}.`,
    );
  }
  if (stuck.length) {
    left.push(
      `The version ${draft.version} may remain in ${
        few(stuck)
      }, which cannot be read or replaced; ` +
        "correct that, and run git-vsn write --undo.",
    );
  }
  return left.join(" ");
}
