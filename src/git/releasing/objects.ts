// Makes a commit or a tag, finds it again, and removes it.

import { certain } from "../../errors.ts";
import { type Git, run } from "../run.ts";
import { change, runWithHooks } from "./change.ts";

/**
 * Matches the summary that `git commit` prints, such as `[main 1a2b3c4] Release 1.3.0`. Git sends
 * the hooks' output to standard error, so it cannot be mistaken for this line.
 */
const SUMMARY = /^\[.*? ([0-9a-f]{4,})\]/m;

/**
 * Commits the index, and returns git's exit status. `onCommit` gets the abbreviated id of the
 * commit that git has made, whatever the hooks have done to the branch since.
 */
export function commitIndex(
  git: Git,
  message: string,
  signal: AbortSignal,
  onCommit: (id: string) => void,
): Promise<number | null> {
  let output = "";
  return runWithHooks(
    git,
    ["commit", "--allow-empty", `--message=${message}`],
    signal,
    (text) => output += text,
  ).finally(() => {
    const id = SUMMARY.exec(output)?.[1];
    if (id) onCommit(id);
  });
}

export interface Commit {
  id: string;
  parents: string[];
  subject: string;
}

/** Returns the commit with this id, which may be abbreviated. */
export async function readCommit(git: Git, id: string): Promise<Commit> {
  return certain((await listCommits(git, ["--max-count=1", id]))[0]);
}

/** Returns the commits that `tip` has and `start` lacks, along first parents, the oldest first. */
export function commitsAfter(git: Git, start: string, tip: string): Promise<Commit[]> {
  return listCommits(git, ["--first-parent", "--reverse", tip, `^${start}`]);
}

async function listCommits(git: Git, args: string[]): Promise<Commit[]> {
  const listing = await run(git, ["rev-list", "--format=%H %P%x00%s", ...args, "--"]);
  return [...listing.matchAll(/^(\w+) ([\w ]*)\0(.*)/gm)]
    .map(([, id = "", parents = "", subject = ""]) => ({
      id,
      parents: parents.split(" "),
      subject,
    }));
}

/**
 * Makes an annotated tag, and returns git's exit status. `--message` is enough to make it
 * annotated. `--annotate` is left out, because it would override the setting
 * `tag.forceSignAnnotated`.
 */
export function createTag(
  git: Git,
  name: string,
  commit: string,
  message: string,
  signal: AbortSignal,
): Promise<number | null> {
  return runWithHooks(git, [
    "tag",
    "--cleanup=whitespace",
    `--message=${message}`,
    "--",
    name,
    commit,
  ], signal);
}

export interface RefState {
  id: string;
  /** The object that an annotated tag names. It is empty for any other ref. */
  target: string;
  /** The message of the tag or commit, with a tag's signature. */
  message: string;
}

/** Returns what a ref points at, or null if the ref does not exist. `ref` is its full name. */
export async function readRef(git: Git, ref: string): Promise<RefState | null> {
  const format = "--format=%(refname)%00%(objectname)%00%(object)%00%(contents)";
  const [name, id = "", target = "", message = ""] =
    (await run(git, ["for-each-ref", "--count=1", format, ref]))
      .split("\0");
  return name === ref ? { id, target, message } : null;
}

/**
 * Finds the refs that have the commit in their history. The result has the full name of each ref as
 * a key, and that ref's object id as the value. A symbolic ref is only another name for one of
 * those, and is left out.
 */
export async function refsContaining(git: Git, commit: string): Promise<Map<string, string>> {
  const listing = await run(git, [
    "for-each-ref",
    "--format=%(refname) %(objectname) %(symref)",
    "--contains",
    commit,
  ]);
  return new Map(
    [...listing.matchAll(/^(\S+) (\w+) $/gm)].map(([, ref = "", id = ""]) => [ref, id]),
  );
}

/**
 * Moves a ref, or deletes it if `to` is null. Git refuses unless the ref still points at `from`.
 */
export async function moveRef(
  git: Git,
  ref: string,
  from: string,
  to: string | null,
): Promise<void> {
  const how = to ? ["-m", "git-vsn-release: roll back", ref, to] : ["-d", ref];
  await change(git, ["update-ref", "--no-deref", ...how, from]);
}

/** Returns the full name of the checked-out branch and its commit. Either may be null. */
export async function readHead(
  git: Git,
): Promise<{ branch: string | null; commit: string | null }> {
  const name = await run(git, ["branch", "--show-current"]);
  const found = await run(git, ["cat-file", "--batch-check=%(objectname)"], { input: "HEAD" });
  return { branch: name ? `refs/heads/${name}` : null, commit: found.includes(" ") ? null : found };
}

/** Returns the paths of the files that differ between two commits. */
export async function filesBetween(git: Git, first: string, second: string): Promise<string[]> {
  const args = ["diff-tree", "-r", "--name-only", "-z", "--ignore-submodules=none", first, second];
  return (await run(git, args)).split("\0").filter(Boolean);
}
