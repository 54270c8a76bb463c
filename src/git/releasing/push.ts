// Works out where a branch must be pushed, so that its release is published.

import { descendsFrom } from "../history.ts";
import { defaultRemote, listRefs, type Refs, resolveCommit } from "../refs.ts";
import { openSubmodule, type Repository } from "../repository.ts";
import { type Git, run } from "../run.ts";
import { listSubmodules } from "../work_tree.ts";
import { allSettings, setting } from "./settings.ts";

export interface PushPlan {
  /** The remote's name or URL. It is null if the repository has no remote. */
  remote: string | null;
  /** The argument of `git push` that names the tag. */
  tag: string;
  /** It is null on a detached `HEAD`. */
  branch: BranchPush | null;
  /** The remote's settings for a push that this plan does not follow, as `KEY=VALUE`. */
  unfollowed: string[];
}

export interface BranchPush {
  /** The argument of `git push` that publishes a release on this branch, such as `work:main`. */
  usual: string;
  /** The argument that pushes the branch under its own name, such as `work`. */
  underOwnName: string;
  /** The upstream branch, such as `origin/main`, if there is one. */
  upstream: string | null;
  /**
   * True if `usual` goes to an upstream of another name, and git's config does not ask for that.
   */
  isGuess: boolean;
  /** The name of the upstream or the destination, if that has commits which the branch lacks. */
  behind: string | null;
}

const HEADS = "refs/heads/";

/**
 * Works out the push that publishes a release. `branch` is a full ref name. With `underOwnName`,
 * the branch goes to a branch of the same name. Otherwise it goes where `git push` would send it.
 * If a plain `git push` would fail, as it does when the upstream branch has another name, the
 * branch goes to its upstream branch, or else to a branch of the same name.
 */
export async function planPush(
  git: Git,
  { branch, tag }: { branch: string | null; tag: string },
  underOwnName: boolean,
): Promise<PushPlan> {
  const refs = await listRefs(git);
  if (!branch) {
    const remote = await defaultRemote(git);
    return { remote, tag: tagArgument(tag, refs), branch: null, unfollowed: [] };
  }
  const format = "--format=%(push:remotename)%00%(push:remoteref)%00" +
    "%(upstream:remotename)%00%(upstream:remoteref)%00%(upstream)";
  const [pushRemote, pushRef, upstreamRemote, upstreamRef, upstream = ""] =
    (await run(git, ["for-each-ref", format, branch])).split("\0");
  // The remote "." is this repository itself, so a push there would publish nothing.
  const configured = [pushRemote, upstreamRemote].find((name) => name && name !== ".");
  const remote = configured ?? await defaultRemote(git);
  const tracking = (ref: string): string => `refs/remotes/${remote}/${ref.slice(HEADS.length)}`;

  const mode = await setting(git, "push.default");
  const keepsName = mode === "current" ||
    (mode === "matching" && refs.branches.has(tracking(branch)));
  const usual = !keepsName && upstreamRemote === remote && upstreamRef ? upstreamRef : branch;
  const destination = pushRemote === remote && pushRef ? pushRef : usual;

  let behind = null;
  for (const other of [upstream, tracking(destination)]) {
    const tip = refs.branches.get(other);
    if (!tip || await descendsFrom(git, refs.branches.get(branch)!, tip)) continue;
    behind ??= shown(other);
  }
  const tagNames = [tag, ...refs.tags.map(({ name }) => name)];
  const from = shortened(branch, HEADS, tagNames);
  const to = shortened(destination, HEADS, tagNames);
  // With such a config, even `git push origin work` goes to the other name, so it needs
  // `work:work`.
  const isConfigured = mode === "upstream" || mode === "tracking" || destination === pushRef;
  const isFollowed = pushRef === (underOwnName ? branch : destination);
  const keys = isFollowed ? ["mirror=true"] : ["mirror=true", "push="];
  return {
    remote,
    tag: tagArgument(tag, refs, destination),
    unfollowed: (await allSettings(git))
      .filter((entry) => keys.some((key) => entry.startsWith(`remote.${remote}.${key}`))),
    branch: {
      usual: from === to ? from : `${from}:${to}`,
      underOwnName: from !== to && isConfigured ? `${from}:${from}` : from,
      upstream: upstream ? shown(upstream) : null,
      isGuess: from !== to && !isConfigured,
      behind,
    },
  };
}

function shown(branch: string): string {
  return branch.replace(/^refs\/(heads|remotes)\//, "");
}

function tagArgument(tag: string, { branches }: Refs, destination = ""): string {
  const branchNames = [destination, ...branches.keys()].map((ref) =>
    ref.replace(/^refs\/(heads|remotes\/[^/]+)\//, "")
  );
  return shortened(`refs/tags/${tag}`, "refs/tags/", branchNames);
}

/**
 * Returns `main` for `refs/heads/main`, unless git could mistake that for a flag, or for one of the
 * `taken` names of another kind of ref.
 */
function shortened(ref: string, kind: string, taken: string[]): string {
  const name = ref.slice(kind.length);
  return ref.startsWith(kind) && /^\w/.test(name) && !taken.includes(name) ? name : ref;
}

/**
 * Returns the paths of the submodules, at every depth, whose recorded commit is on no branch of
 * their remotes, as far as this clone knows.
 */
export async function unpushedSubmodules(repo: Repository, commit: string): Promise<string[]> {
  const found = [];
  for (const [path, recorded] of await listSubmodules(repo, commit)) {
    const submodule = await openSubmodule(repo, path);
    if (!submodule || !await resolveCommit(submodule, recorded)) continue;
    // A shallow clone can fetch a commit by its id, so that no branch has it. It has no parent
    // there.
    const args = ["rev-list", "--max-count=1", "--min-parents=1", recorded, "--not", "--remotes"];
    if (await run(submodule, [...args, "--"])) found.push(path);
    const inner = await unpushedSubmodules(submodule, recorded);
    found.push(...inner.map((name) => `${path}/${name}`));
  }
  return found;
}
