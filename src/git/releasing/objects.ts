// Makes a commit or a tag, finds it again, and removes it.

import { type Git, run } from "../run.ts";
import { change, runWithHooks } from "./change.ts";

/**
 * Commits the index, and returns git's exit status. The commit's entry in the reflog starts with
 * `label`. That shows which commit it was, even if git is killed or other commits follow.
 */
export function commitIndex(
  git: Git,
  message: string,
  label: string,
  signal: AbortSignal,
): Promise<number | null> {
  const args = [
    "-c",
    "core.logAllRefUpdates=true",
    "commit",
    "--quiet",
    "--allow-empty",
    `--message=${message}`,
  ];
  return runWithHooks({ ...git, env: { ...git.env, GIT_REFLOG_ACTION: label } }, args, signal);
}

export interface LoggedCommit {
  id: string;
  parents: string[];
  /** The first line of the commit's message, as `oneLine` returns it. */
  subject: string;
}

/** Returns the commits that were made on `ref` with this label in the reflog, the oldest first. */
export async function commitsLabelled(
  git: Git,
  ref: string,
  label: string,
): Promise<LoggedCommit[]> {
  const flags = ["--no-show-signature", "--encoding=UTF-8", "--format=%H%x00%P%x00%gs%x00%s"];
  const listing = await run(git, [
    "log",
    "-g",
    ...flags,
    "--fixed-strings",
    `--grep-reflog=${label}`,
    ref,
    "--",
  ]);
  return listing.split("\n").filter(Boolean).reverse().flatMap((line) => {
    const [id, parents, logged, own] = line.split("\0");
    const subject = oneLine(logged.slice(`${label}:`.length));
    // Hooks inherit the label, so a `git reset` in a hook is logged with it too. Only the entry of
    // a commit has that commit's subject after the label.
    return subject && oneLine(own).startsWith(subject)
      ? [{ id, parents: parents.split(" "), subject }]
      : [];
  });
}

/**
 * Returns the text with one space for each run of white space, as git tidies messages in that way.
 */
export function oneLine(text: string): string {
  return text.trim().split(/\s+/).join(" ");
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
  const [name, id, target, message] = (await run(git, ["for-each-ref", "--count=1", format, ref]))
    .split("\0");
  return name === ref ? { id, target, message } : null;
}

/**
 * Finds the refs that have the commit in their history. The result has the full name of each ref as
 * a key, and that ref's object id as the value.
 */
export async function refsContaining(git: Git, commit: string): Promise<Map<string, string>> {
  const listing = await run(git, [
    "for-each-ref",
    "--format=%(refname) %(objectname)",
    "--contains",
    commit,
  ]);
  return new Map(
    listing.split("\n").filter(Boolean).map((line) => line.split(" ") as [string, string]),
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
