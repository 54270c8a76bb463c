// Checks the hash in a version that was fixed beforehand, by an unpacked archive or by GIT_VSN. It
// shows when the commit to be archived is not the one that the user means.

import { GitVsnError, nullIfExpected, quote } from "../errors.ts";
import type { Facts } from "../facts.ts";
import { resolveCommit } from "../git/refs.ts";
import type { Repository } from "../git/repository.ts";
import { type GivenOptions, type Settings, settingsOf } from "../options/mod.ts";
import { otherProject, variableOfOtherCommit } from "../report/archive.ts";
import { type AskedCommit, readRepository } from "../repository/mod.ts";
import { requestFor } from "../repository/request.ts";
import { chooseSource } from "../source/choose.ts";
import { findRepository } from "../source/mod.ts";
import { readUnpacked } from "../unpacked/mod.ts";

/**
 * Opens the repository that `dir` is in. It throws if `dir` is in another project's archive that
 * was unpacked inside that repository. A `.git-vsn` that the repository's own build has left there
 * is told apart by its hash, which names one of the repository's commits.
 */
export async function repositoryToArchive(dir: string, given: GivenOptions): Promise<Repository> {
  const source = await chooseSource(dir, given);
  if (source && "gitDir" in source) return source;
  const repo = source && await findRepository(dir, given);
  if (!repo) {
    throw new GitVsnError(
      "not_found",
      `Cannot make an archive: ${quote(dir)} is not in a git repository; run this in a clone`,
    );
  }
  // Only the hash is wanted, so a source download that names no version tag need not fail.
  const settings = { ...settingsOf(undefined), fallback: "0.0.0" };
  const facts = (await readUnpacked(source, settings).catch(nullIfExpected))?.facts;
  const hash = facts?.commit ?? facts?.sha;
  if (hash && !await isCommit(repo, hash)) {
    throw otherProject(source.file, hash, repo.root ?? repo.gitDir);
  }
  return repo;
}

/** Matches a hash in a version of any format, such as `1.3.0-pre-HASH` or `1.3.0.dev14+gHASH`. */
const HASH = /(?<=(^|[\W_])g?)[0-9a-f]{7,64}(?![0-9a-z])/g;

/**
 * Warns if GIT_VSN is the version of another commit, as when a Makefile has exported the version of
 * `HEAD` and an old tag is archived. `facts` has a commit only if GIT_VSN fits the archived one.
 */
export async function checkVariable(
  repo: Repository,
  asked: AskedCommit,
  settings: Settings,
  { version, sha, commit }: Facts,
): Promise<void> {
  if (commit !== null || version === null) return;
  for (const hash of sha ? [sha] : version.match(HASH) ?? []) {
    if (asked.tip.startsWith(hash) || !await isCommit(repo, hash)) continue;
    // With `path`, the computed version has the hash of the last commit that touched that path.
    const computed = await readRepository(repo, settings, { ...requestFor({}, []), asked });
    if (computed.facts.commit?.startsWith(hash)) continue;
    return settings.onWarning(variableOfOtherCommit(version, hash, asked.tip));
  }
}

async function isCommit(repo: Repository, hash: string): Promise<boolean> {
  // With `^{commit}`, git finds a commit whose short hash also starts a file's or a tree's.
  const commit = await resolveCommit(repo, `${hash}^{commit}`);
  // A build number such as `20260131` looks like a hash, and may also be the name of a tag.
  return commit?.startsWith(hash) ?? false;
}
