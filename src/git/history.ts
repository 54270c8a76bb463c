// Questions about commits and their ancestry.
//
// To save time, git ends a walk such as `A..B` by looking at dates. Where clocks were wrong, it
// then lists too many commits, though never too few. The answers here are exact all the same.

import type { Refs } from "./refs.ts";
import { hasCommitGraph, type Repository } from "./repository.ts";
import { type Git, rows, run } from "./run.ts";

/** Windows limits a command line to a few hundred hashes. */
const MAX_ARGUMENTS = 400;

/** Streams `[commit, ...parents]` for all that is reachable from `tips`. */
export function ancestry(
  git: Git,
  tips: string[],
  firstParent = false,
): AsyncGenerator<string[][]> {
  return revList(git, ["--parents", ...firstParent ? ["--first-parent"] : []], tips);
}

/** Commits, each with its parents. */
export type Graph = Map<string, string[]>;

/** The commit and its first parents, as far as the graph has them. */
export function* firstParents(graph: Graph, tip: string): Generator<string> {
  for (let commit = tip; graph.has(commit); commit = graph.get(commit)![0]) yield commit;
}

/** The commits that `tips` reach and `bottom` does not, and perhaps some of its ancestors. */
export async function roughlySince(
  git: Git,
  bottom: string | null,
  tips: string[],
): Promise<Graph> {
  const graph: Graph = new Map();
  for await (const batch of ancestry(git, bottom ? [...tips, `^${bottom}`] : tips)) {
    for (const [commit, ...parents] of batch) graph.set(commit, parents);
  }
  return graph;
}

/** Takes the ancestors of `bottom` out of the graph. */
export async function dropAncestors(repo: Repository, bottom: string, graph: Graph): Promise<void> {
  // If any commit is an ancestor, so is one at which a line of descent starts.
  const starts = [];
  for (const [commit, parents] of graph) {
    if (!parents.some((parent) => parent === bottom || graph.has(parent))) starts.push(commit);
  }
  if (starts.length === 0) return;
  if (starts.length <= MAX_ARGUMENTS && await hasCommitGraph(repo)) {
    const independent = await run(repo, ["merge-base", "--independent", bottom, ...starts]);
    if (starts.every((commit) => independent.includes(commit))) return;
  }
  for await (const batch of revList(repo, [], [bottom])) {
    for (const [commit] of batch) graph.delete(commit);
  }
}

/** Whether the commit is on one of these branches. */
export async function isOnBranch(
  repo: Repository,
  { branches }: Refs,
  kind: "refs/heads/" | "refs/remotes/",
  commit: string,
): Promise<boolean> {
  const tips = [...branches].filter(([ref]) => ref.startsWith(kind)).map(([, tip]) => tip);
  if (tips.length === 0 || tips.includes(commit)) return tips.length > 0;
  // This walk is short, and its "yes" is certain.
  if (!await listsAny(repo, [], [commit, ...tips.map((tip) => `^${tip}`)])) return true;
  // Only these can be sure of a "no". With no commit-graph, the first would walk once per branch.
  return await hasCommitGraph(repo)
    ? await run(repo, ["for-each-ref", "--count=1", "--format=x", "--contains", commit, kind]) !==
      ""
    : await listsAny(repo, ["--ancestry-path"], [...tips, `^${commit}`]);
}

async function listsAny(git: Git, flags: string[], revs: string[]): Promise<boolean> {
  let isEmpty = true;
  for await (const batch of revList(git, ["--max-count=1", ...flags], revs)) {
    isEmpty &&= batch.length === 0;
  }
  return !isEmpty;
}

/** Those of `tips` that are the commit, or descend from it. */
export async function descendantsAmong(
  git: Git,
  commit: string,
  tips: string[],
): Promise<Set<string>> {
  const wanted = new Set(tips);
  const found = new Set(wanted.has(commit) ? [commit] : []);
  if (found.size === wanted.size) return found;
  for await (const batch of revList(git, ["--ancestry-path"], [...wanted, `^${commit}`])) {
    for (const [later] of batch) if (wanted.has(later)) found.add(later);
  }
  return found;
}

/** Whether `tip` is the commit, or descends from it. */
export async function descendsFrom(git: Git, tip: string, commit: string): Promise<boolean> {
  return (await descendantsAmong(git, commit, [tip])).has(tip);
}

export async function parentsOf(git: Git, commit: string): Promise<string[]> {
  return (await run(git, ["rev-list", "--max-count=1", "--parents", commit, "--"])).split(" ")
    .slice(1);
}

/** How many commits it reaches, itself included. With none left out, dates play no part. */
export async function countCommits(git: Git, commit: string): Promise<number> {
  return Number(await run(git, ["rev-list", "--count", commit, "--"]));
}

/** The committer's time, in seconds since 1970. */
export async function commitTime(git: Git, commit: string): Promise<number> {
  return parseInt(await run(git, ["rev-list", "--max-count=1", "--timestamp", commit, "--"]));
}

function revList(git: Git, flags: string[], revs: string[]): AsyncGenerator<string[][]> {
  return revs.length > MAX_ARGUMENTS
    ? rows(git, ["rev-list", ...flags, "--stdin", "--"], { input: revs.join("\n") + "\n" })
    : rows(git, ["rev-list", ...flags, ...revs, "--"]);
}
