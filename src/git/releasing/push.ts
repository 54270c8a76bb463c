// Works out where a branch must be pushed, so that its release is published.

import { descendsFrom } from "../history.ts";
import { defaultRemote, listRefs, type Refs } from "../refs.ts";
import { type Git, run } from "../run.ts";
import { setting } from "./settings.ts";

export interface PushPlan {
  /** The remote's name or URL. It is null if the repository has no remote. */
  remote: string | null;
  /** The arguments of `git push` that name the branch and the tag. */
  refspecs: string[];
  /** The name of the upstream or the destination, if that has commits which the branch lacks. */
  behind: string | null;
}

const HEADS = "refs/heads/";

/**
 * Works out the push that publishes a release. The branch goes where `git push` would send it. If
 * a plain `git push` would fail, as it does when the upstream branch has another name, the branch
 * goes to its upstream branch, or else to a branch of the same name. `branch` is a full ref name.
 */
export async function planPush(git: Git, branch: string, tag: string): Promise<PushPlan> {
  const fields = [
    "push:remotename",
    "push:remoteref",
    "upstream:remotename",
    "upstream:remoteref",
    "upstream",
  ];
  const format = `--format=${fields.map((field) => `%(${field})`).join("%00")}`;
  const [pushRemote, pushRef, upstreamRemote, upstreamRef, upstream] =
    (await run(git, ["for-each-ref", format, branch])).split("\0");
  const refs = await listRefs(git);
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
    behind ??= other.replace(/^refs\/(heads|remotes)\//, "");
  }
  return { remote, refspecs: refspecsFor(branch, destination, tag, refs), behind };
}

/**
 * Returns the arguments that name the branch and the tag in `git push`. Each name is short, as in
 * `main`, unless git could mistake the short name for another ref or for a flag.
 */
function refspecsFor(
  branch: string,
  destination: string,
  tag: string,
  { tags, branches }: Refs,
): string[] {
  const tagNames = [tag, ...tags.map(({ name }) => name)];
  const branchNames = [destination, ...branches.keys()].map((ref) =>
    ref.replace(/^refs\/(heads|remotes\/[^/]+)\//, "")
  );
  const shorten = (ref: string, kind: string, taken: string[]): string => {
    const name = ref.slice(kind.length);
    return ref.startsWith(kind) && /^\w/.test(name) && !taken.includes(name) ? name : ref;
  };
  return [
    [...new Set([branch, destination])].map((ref) => shorten(ref, HEADS, tagNames)).join(":"),
    shorten(`refs/tags/${tag}`, "refs/tags/", branchNames),
  ];
}
