// The facts of a commit in a repository. Each step returns what it found; report/ words it.

import type { Facts, Need } from "../facts.ts";
import type { Repository } from "../git/repository.ts";
import { together } from "../git/run.ts";
import { type DirtyMark, stringify } from "../rules/build_version.ts";
import { rivalOf, type Steering, type Step, versionAt } from "../rules/next_version.ts";
import type { VersionTag } from "../rules/tags.ts";
import type { Branch } from "./branch.ts";
import { type History, readHistory } from "./history.ts";
import { type ChangeFilter, type FileOptions, type FileState, fileState } from "./modified.ts";
import type { PushState } from "./pushed.ts";
import { alreadyOut } from "./released.ts";
import { type AskedCommit, committedPaths, findAskedCommit } from "./asked_commit.ts";
import type { HistoryOptions } from "./wanted.ts";

export { fileState, findAskedCommit };
export type { AskedCommit, Branch, ChangeFilter, FileState, PushState };

export interface Request {
  needs: ReadonlySet<Need>;
  /** The commit, if the caller has resolved it: a ref could move before it is read again. */
  asked?: AskedCommit;
  usersChanges?: ChangeFilter;
}

export interface RepositoryFindings extends History {
  kind: "repository";
  repo: Repository;
  files: FileState;
  /** Null when there is nothing to build a version on. */
  step: Step | null;
  /** The release that the version leads to, if it is out already and without this commit. */
  released: VersionTag | null;
  facts: Facts;
}

export async function readRepository(
  repo: Repository,
  options: HistoryOptions & FileOptions & Steering,
  { needs, asked, usersChanges }: Request,
): Promise<RepositoryFindings> {
  const finding = Promise.resolve(asked ?? findAskedCommit(repo, options.rev));
  // With no paths to look up in the commit, the files need not wait for it.
  const path = options.path.length
    ? await committedPaths(repo, (await finding).tip, options.path)
    : [];
  const [history, files] = await together([
    finding.then((asked) => readHistory(repo, asked, { options: { ...options, path }, needs })),
    fileState(repo, { ...options, path }, usersChanges),
  ]);
  const { search: { base, tags }, span: { commit, distance }, elsewhere, commitDate } = history;
  const branch = history.branch.name;
  const modified = files.state === "broken" ? null : files.state === "modified";
  const unpushed = history.push === "unpushed";
  const mark = markOf(modified, unpushed);
  const isTagged = commit === base?.commit;
  const from = options.skipReleased && elsewhere && !isTagged ? elsewhere : base;
  const { parts, step } = from
    ? versionAt({ from: from.version, isTagged, distance, commit, branch, mark }, options)
    : { parts: null, step: null };

  const next = isTagged ? null : parts;
  const released = next && await alreadyOut(repo, history.scope, next);
  const rival = base && next && needs.has("rivalTag") ? rivalOf(base, next, tags.versions) : null;
  const facts: Facts = {
    version: parts && stringify(parts),
    source: "git",
    parts,
    sha: commit.slice(0, options.abbrev),
    tag: base && base.name,
    tagVersion: base && base.text,
    rivalTag: rival && rival.name,
    distance,
    commits: history.commits,
    commit,
    commitDate,
    branch,
    dirty: unpushed || modified,
    modified,
    unpushed,
  };
  return { kind: "repository", repo, ...history, files, step, released, facts };
}

function markOf(modified: boolean | null, unpushed: boolean): DirtyMark | null {
  if (modified === null) return "broken";
  return modified || unpushed ? "dirty" : null;
}
