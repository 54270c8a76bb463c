// Finds the branch that a commit is being built for.

import { currentBranch, listRemotes, type Refs, resolveRef } from "../git/refs.ts";
import { isSubmodule, type Repository } from "../git/repository.ts";
import { ciBranch } from "../rules/ci.ts";
import type { Settings } from "../settings.ts";

interface Answer {
  name: string | null;
  from: string;
}

/** The commit to version, and the refs as they stood when it was resolved. */
export interface Target {
  refs: Refs;
  tip: string;
}

export async function findBranch(
  repo: Repository,
  target: Target,
  settings: Settings,
): Promise<string | null> {
  const { name, from } = await ask(repo, target, settings);
  settings.onExplain?.(`branch: ${name ?? "none"} (${from})`);
  return name;
}

async function ask(repo: Repository, target: Target, settings: Settings): Promise<Answer> {
  const { branch, rev = "HEAD" } = settings;
  if (branch) return { name: branch.replace(/^refs\/heads\//, ""), from: "--branch" };
  if (rev !== "HEAD") {
    const { ref, isAmbiguous } = await resolveRef(repo, rev);
    if (isAmbiguous) {
      settings.onWarning(
        `--rev ${rev} is ambiguous, and git prefers a tag; for the branch, use refs/heads/${rev}`,
      );
    }
    if (ref !== "HEAD") {
      const [name = null] = target.refs.branches.has(ref) ? await shortNames(repo, [ref]) : [];
      return { name, from: `--rev ${rev}` };
    }
  }
  const current = await currentBranch(repo);
  if (current) return { name: current.replace(/^refs\/heads\//, ""), from: "checked out" };

  // What CI says is about the project that it builds, not about that project's submodules.
  const ci = ciBranch(repo.env);
  if (ci && !await isSubmodule(repo)) return ci;

  const here = [...target.refs.branches].filter(([, commit]) => commit === target.tip);
  const names = [...new Set(await shortNames(repo, here.map(([ref]) => ref)))];
  return names.length === 1
    ? { name: names[0], from: "the one branch whose tip is the detached HEAD" }
    : { name: null, from: `HEAD is detached, at the tip of ${names.join(" and ") || "no branch"}` };
}

/** Branch names without `refs/heads/` or `refs/remotes/REMOTE/`. */
async function shortNames(repo: Repository, refs: string[]): Promise<string[]> {
  const remotes = refs.some((ref) => ref.startsWith("refs/remotes/"))
    ? await listRemotes(repo)
    : [];
  // A remote's name may itself hold a slash.
  const prefixes = remotes.map((remote) => `refs/remotes/${remote}/`).sort().reverse();
  return refs.map((ref) => {
    const prefix = prefixes.find((prefix) => ref.startsWith(prefix));
    return prefix ? ref.slice(prefix.length) : ref.replace(/^refs\/(heads|remotes\/[^/]+)\//, "");
  });
}
