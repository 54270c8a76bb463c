// Makes a planned release. If a step fails, the earlier steps are taken back.

import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { mkdir, rm, writeFile } from "node:fs/promises";
import process from "node:process";
import { basename, dirname } from "@std/path";
import { createArchive, GitVsnError, writeVersion } from "../../mod.ts";
import { few, throwIfAborted } from "../../src/errors.ts";
import { checkLocks, staleInHead } from "./committed_files.ts";
import { ask, git, onWarning, runWithHooks, Stop, tell } from "./git.ts";
import type { Plan } from "./plan.ts";

export async function make(plan: Plan, signal: AbortSignal): Promise<void> {
  const { tag, archive } = plan;
  const start = await git("rev-parse", "HEAD");
  // Each rollback step is added before the step that it undoes, in case that one stops half way.
  const rollback: (() => Promise<unknown>)[] = [];
  try {
    rollback.push(() => takeBackValues(plan));
    await writeVersion({ as: tag, onWarning, signal });

    rollback.push(() => takeBackCommits(start));
    await commit(plan, start, signal);

    rollback.push(() => ask("tag", "--delete", tag));
    await makeTag(plan, signal);

    rollback.push(
      () => rm(archive, { force: true }),
      () => rm(`${archive}.sha256`, { force: true }),
    );
    await buildArchive(archive, signal);
    throwIfAborted(signal);
  } catch (error) {
    for (const step of rollback.reverse()) await step();
    throw error;
  }
}

async function commit(plan: Plan, start: string, signal: AbortSignal): Promise<void> {
  const { project, facts, message } = plan;
  const attempt = async (): Promise<boolean> => {
    await git("add", "--update");
    return runWithHooks(signal, "commit", "--quiet", "--allow-empty", `--message=${message}`);
  };
  const changes = (): Promise<string> => git("diff-index", "--patch", "--binary", start, "--");
  const written = await changes();
  let isCommitted = await attempt();
  // Try once more if the commit failed and files have changed. Some hooks update a file, such as a
  // lock file, and then fail so that the user can add that file to the commit.
  if (!isCommitted && await changes() !== written) {
    tell(
      `these files changed while a hook ran, so the commit is tried again with them:\n` +
        await modifiedFiles(),
    );
    isCommitted = await attempt();
  }
  if (!isCommitted) throw new Stop("git commit failed, so nothing is released");

  const stale = await staleInHead(project, facts);
  if (stale.declared.length === 0) return checkLocks(stale);
  throw new Stop(
    `The commit does not have the version ${facts.version} in ${few(stale.declared)}, ` +
      "so nothing is released; look for a hook or a filter that changes the version",
  );
}

async function makeTag({ tag, message }: Plan, signal: AbortSignal): Promise<void> {
  const flags = ["--annotate", "--cleanup=whitespace", `--message=${message}`];
  if (!await runWithHooks(signal, "tag", ...flags, "--", tag)) {
    throw new Stop("git tag failed, so nothing is released");
  }
  // When signing with SSH fails, some versions of git make an unsigned tag and report success.
  const mustSign = await ask("config", "--type=bool", "tag.gpgSign") === "true";
  if (mustSign && !/^-----BEGIN /m.test(await git("cat-file", "tag", `refs/tags/${tag}`))) {
    throw new Stop("Git could not sign the tag, so nothing is released; check user.signingKey");
  }
}

async function buildArchive(output: string, signal: AbortSignal): Promise<void> {
  await mkdir(dirname(output), { recursive: true });
  const asReleased = { requireRelease: true, allowUnpushed: true, submodules: true };
  await createArchive({ ...asReleased, output, onWarning, signal });
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(output)) hash.update(chunk);
  await writeFile(`${output}.sha256`, `${hash.digest("hex")}  ${basename(output)}\n`);
}

/**
 * Resets the branch to `start`, and prints each commit that this removes, because a hook may have
 * made a commit of its own besides the release's.
 */
async function takeBackCommits(start: string): Promise<void> {
  const made = await git("log", "--no-show-signature", "--format=%h %s", `${start}..HEAD`, "--");
  await git("reset", "--quiet", start);
  if (made) tell(`these commits are removed from the branch:\n${made}`);
}

/**
 * Puts the committed versions back, and keeps any other edit that was saved meanwhile. If someone
 * has changed a version itself, a warning gives the value that is dropped.
 */
async function takeBackValues({ project, facts }: Plan): Promise<void> {
  // Set GIT_VSN to the release's version, so that `--undo` knows that git-vsn wrote it. Otherwise
  // `--undo` would warn that it drops a value that the user may have typed.
  const env = { ...process.env, GIT_VSN: facts.version! };
  try {
    if (project.settings.configFile?.declared.length) {
      await writeVersion({ undo: true, env, onWarning });
    }
  } catch (error) {
    if (!(error instanceof GitVsnError)) throw error;
    return tell(
      `the declared files may still have ${facts.version}; correct the following error, and then ` +
        `run git-vsn write --undo. ${error.message}`,
    );
  }
  const left = await modifiedFiles();
  if (left) tell(`these files were edited meanwhile, and the edits are kept:\n${left}`);
}

function modifiedFiles(): Promise<string> {
  return git("status", "--porcelain", "--untracked-files=no");
}
