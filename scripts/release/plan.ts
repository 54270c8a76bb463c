// Works out a release, and stops for any problem that can be found before anything is changed.

import { readHead, readRef } from "../../src/git/releasing/objects.ts";
import { planPush, type PushPlan, unpushedSubmodules } from "../../src/git/releasing/push.ts";
import { checkIdentity } from "../../src/git/releasing/settings.ts";
import type { Repository } from "../../src/git/repository.ts";
import {
  AlreadyTagged,
  checkSubmodules,
  type Draft,
  draftRelease,
  forgottenFiles,
  type ListedFiles,
  listedFiles,
  type ReleasedProject,
} from "../../src/release/mod.ts";
import { archivePath, checkRoomFor } from "./archive.ts";
import { filledIn, planCommands } from "./commands.ts";
import { checkContent, checkDeclaredFiles, checkListedFiles } from "./content.ts";
import { onWarning, shortName, Stop } from "./output.ts";
import { checkNothingInProgress, checkUnmodified, waitForIndex } from "./state.ts";
import { strandedTag } from "./stranded_tag.ts";
import type { Wishes } from "./wishes.ts";

export interface Plan extends Wishes {
  draft: Draft;
  repo: Repository;
  /** The full ref name of the branch. It is null if the script only tags a detached `HEAD`. */
  branch: string | null;
  /** The commit at which `HEAD` stood when the script began. */
  start: string;
  /** True if the script writes the version, runs the commands and commits. */
  commits: boolean;
  tag: string;
  /** The message of the commit and the tag, with its template filled in. */
  filledMessage: string;
  commands: string[][];
  listed: ListedFiles;
  push: PushPlan;
  /** The absolute path that the archive will have, or null if none is made. */
  archive: string | null;
}

export async function planRelease(project: ReleasedProject, wishes: Wishes): Promise<Plan> {
  const { repo, settings: { configFile } } = project;
  const { run = [], files = [], message } = configFile?.release ?? {};
  const hasContent = [configFile?.declared ?? [], run, files].some((list) => list.length > 0);
  const commits = hasContent && !wishes.noCommit;

  await checkNothingInProgress(repo);
  const { branch, commit: start } = await readHead(repo);
  if (!branch && commits) {
    throw new Stop(
      "HEAD is detached; check out the branch to release, or pass --no-commit to tag a commit " +
        "that already has the version",
    );
  }
  if (!start) throw new Stop("This branch has no commits; commit the project first");
  const listed = listedFiles(project);
  await checkUnmodified(project, commits ? listed : null);
  await checkIdentity(repo);
  if (commits) await waitForIndex(repo);

  const draft = await draftRelease(project, start).catch(async (error) => {
    if (!(error instanceof AlreadyTagged)) throw error;
    throw await strandedTag(error, project, start, wishes) ?? error;
  });
  const { tag } = draft;
  const push = await planPush(repo, branch, tag);
  if (push.branch?.behind) {
    throw new Stop(`${shortName(branch!)} is behind ${push.branch.behind}; run git pull first`);
  }
  if (await readRef(repo, `refs/tags/${tag}`)) {
    throw new Stop(`${tag} exists; name another release`);
  }
  if (!hasContent && !wishes.noCommit) await checkNothingToCommit(draft, wishes);
  await checkDeclaredFiles(draft, commits);
  const archive = archivePath(draft, wishes);
  if (archive) {
    await checkSubmodules(draft);
    await checkRoomFor(archive, project);
  }
  const template = wishes.message ?? message;
  const plan = {
    ...wishes,
    draft,
    repo,
    branch,
    start,
    commits,
    tag,
    filledMessage: template
      ? filledIn(template, draft, wishes.message ? "--message" : 'the "message" under "release"')
      : draft.defaultMessage,
    commands: commits ? await planCommands(draft, wishes.isDryRun) : [],
    listed,
    push,
    archive,
  };
  await checkContent(plan);
  if (commits) await checkListedFiles(plan);
  for (const path of await unpushedSubmodules(repo, start)) {
    onWarning(
      `the commit of the submodule ${path} is on no branch of its remote, so nobody could clone ` +
        "the release; push that submodule first",
    );
  }
  return plan;
}

/** Checks that a project with no declared file, command or listed file means to only tag. */
async function checkNothingToCommit(draft: Draft, { noTag }: Wishes): Promise<void> {
  const forgotten = await forgottenFiles(draft);
  if (forgotten?.stops) {
    throw new Stop(
      `Cannot release: ${forgotten.message}. To tag HEAD as it is, pass --no-commit.`,
    );
  }
  if (forgotten) onWarning(forgotten.message);
  if (noTag) {
    throw new Stop(
      "The config file declares no file and lists no command or file, so there is nothing to " +
        "commit; run this without --no-tag",
    );
  }
}
