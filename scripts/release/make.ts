// Makes a planned release as a transaction. Either the release is whole, or the script takes back
// what it made and says what it had to leave.

import { few, nullIfExpected, throwIfAborted } from "../../src/errors.ts";
import { type ChangedFile, changedFiles } from "../../src/git/releasing/index.ts";
import { readRef } from "../../src/git/releasing/objects.ts";
import { takeBackValues, writeValues } from "../../src/release/mod.ts";
import { buildArchive } from "./archive.ts";
import { runCommand } from "./commands.ts";
import { checkUnmoved, commitRelease } from "./commit.ts";
import { listedNewFiles, watchingFiles } from "./files.ts";
import { commandLine, statusLines, Stop, tell, tellFailure } from "./output.ts";
import { isOnReleasedBranch } from "./own_commit.ts";
import { type Plan, shortName } from "./plan.ts";
import { Rollback } from "./rollback.ts";
import { Staging } from "./staging.ts";
import { tagRelease } from "./tag.ts";

/**
 * Makes the release, and returns whether that succeeded. If it failed, the reason has been printed.
 */
export async function make(plan: Plan, signal: AbortSignal): Promise<boolean> {
  const rollback = new Rollback();
  const staging = new Staging(plan.repo, plan.start);
  let isMade = false;
  try {
    await takeSteps(plan, staging, rollback, signal);
    isMade = true;
  } catch (error) {
    tellFailure(error);
    const remains = await rollback.run();
    if (remains.length) tell("the release is not finished, and a part of it remains:", remains);
    else tell("the script has taken back its changes, so nothing is released");
  }
  await staging.close().catch(nullIfExpected);
  const modified = await filesLeft(plan).catch(tellFailure);
  if (modified?.length) {
    const cause = plan.commands.length
      ? " (restore what the commands changed before you try again)"
      : "";
    const heading = isMade
      ? "warning: these changes are not in the release:"
      : `these files are left modified${cause}:`;
    tell(heading, statusLines(modified));
  }
  return isMade;
}

/** Returns the modified files, and the new files among those that the config file lists. */
async function filesLeft(plan: Plan): Promise<ChangedFile[]> {
  return [...await changedFiles(plan.repo), ...await listedNewFiles(plan)];
}

async function takeSteps(
  plan: Plan,
  staging: Staging,
  rollback: Rollback,
  signal: AbortSignal,
): Promise<void> {
  const { draft, repo, tag, branch } = plan;
  await checkUnmoved(plan);
  rollback.add(
    `take ${draft.version} out of the files, so run git-vsn write --undo`,
    (remains) => restoreFiles(plan, remains.length > 0),
  );
  await writeValues(draft, signal);
  if (plan.commands.length) {
    await watchingFiles(plan, async () => {
      for (const command of plan.commands) await runCommand(command, draft, signal);
    });
  }
  const commit = await commitRelease(plan, staging, rollback, signal);
  const tagObject = await tagRelease(plan, commit, rollback, signal);
  await buildArchive(plan, rollback, signal);

  if ((await readRef(repo, `refs/tags/${tag}`))?.id !== tagObject) {
    throw new Stop(`Someone else changed the tag ${tag} while the release ran`);
  }
  if (!await isOnReleasedBranch(plan, commit)) {
    throw new Stop(
      `Someone else took the release's commit off ${shortName(branch)} while the release ran`,
    );
  }
  throwIfAborted(signal);
}

/**
 * Takes the version out of the declared files, and returns a description of any files that keep it.
 * `isExplained` is true if an earlier step of the rollback has already described what remains.
 */
async function restoreFiles(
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
