// Finds the commit whose version is wanted: the one that `--rev` names, or else `HEAD`.

import { GitVsnError, quote } from "../errors.ts";
import { hasPath } from "../git/committed_paths.ts";
import { damagedRef, listRefs, type Refs, resolveCommit } from "../git/refs.ts";
import type { Repository } from "../git/repository.ts";
import { askCi, type Ci } from "./ci.ts";

/** Holds the commit whose version is wanted (`tip`), and the refs as they were at that moment. */
export interface AskedCommit {
  refs: Refs;
  tip: string;
  /** The tag that `--rev` names, or that the CI service is building. */
  tagName: string | null;
  ci: Ci | null;
  /** True if the clone has the tag that CI is building, but on a different commit than CI says. */
  isTagMoved: boolean;
}

/**
 * Matches what may surround a tag's name in `--rev`, as in `refs/tags/v1.0`, `tags/v1.0` and
 * `v1.0^{}`.
 */
const AROUND_A_TAG = /^(refs\/)?tags\/|\^(\{(commit)?\}|0)$/g;

export async function findAskedCommit(repo: Repository, rev = "HEAD"): Promise<AskedCommit> {
  // The refs are copied, because the tag that CI is building may be added to them.
  const refs = { ...await (repo.refs ?? listRefs(repo)) };
  const tip = rev === "HEAD" ? refs.head : await resolveCommit(repo, rev);
  if (!tip) throw noCommit(repo, refs, rev);
  const ci = await askCi(repo, refs, tip);
  const isTagMoved = ci?.tag && ci.commit ? placeTag(refs, ci.tag, ci.commit) === "moved" : false;
  const askedName = rev === "HEAD" ? null : rev.replace(AROUND_A_TAG, "");
  const asked = refs.tags.find(({ name }) => name === askedName);
  return {
    refs,
    tip,
    ci,
    isTagMoved,
    tagName: asked?.name ?? (ci?.commit === tip ? ci.tag : null),
  };
}

/**
 * Edits `refs` so that the tag which CI is building points at `commit`. The repository itself is
 * not changed. A clone that CI reuses may lack that tag, or have it on an older commit.
 */
function placeTag(refs: Refs, name: string, commit: string): "kept" | "added" | "moved" {
  const own = refs.tags.find((tag) => tag.name === name);
  if (own?.commit === commit) return "kept";
  refs.tags = [...refs.tags.filter((tag) => tag !== own), { name, commit, annotated: false }];
  return own ? "moved" : "added";
}

function noCommit(repo: Repository, { damaged }: Refs, rev: string): GitVsnError {
  if (damaged[0]) return damagedRef(repo, damaged[0]);
  if (rev === "HEAD") {
    return new GitVsnError(
      "no_commits",
      "Cannot find a version: the current branch has no commits; commit and tag, or set GIT_VSN",
    );
  }
  return new GitVsnError(
    "unknown_rev",
    `Cannot use --rev ${quote(rev)}: it names no commit here; check the name, or fetch it`,
  );
}

/**
 * Returns the `--path` values, spelt as in the commit: where the file system ignores case, `SRC`
 * finds `src`. Throws if a path is not in the commit.
 */
export async function committedPaths(
  repo: Repository,
  tip: string,
  paths: string[],
): Promise<string[]> {
  const committed = [];
  for (const path of paths) {
    const found = await hasPath(repo, tip, path)
      ? path
      : await (await import("./paths.ts")).asCommitted(repo, tip, path);
    if (found === null) {
      throw new GitVsnError(
        "unknown_path",
        `Cannot use --path ${
          quote(path)
        }: it matches nothing in the commit; expected a committed ` +
          "folder or file, relative to the working directory or to git-vsn.config.json",
      );
    }
    committed.push(found);
  }
  return committed;
}
