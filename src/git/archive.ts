// Questions for making an archive.

import { inside } from "../host/paths.ts";
import { bytes, type Git, literal, run } from "./run.ts";

/** The settings that would otherwise make the bytes differ from one user or clone to the next. */
const REPRODUCIBLE = [
  "tar.umask=0002",
  "core.autocrlf=false",
  "core.eol=lf",
  "core.attributesFile=",
  "attr.tree=",
  "core.ignoreCase=false", // attributes would match other names
  "core.sparseCheckout=false", // attributes outside the cone would not be read
  "core.sparseCheckoutCone=false",
  "index.sparse=false",
  "core.bigFileThreshold=512m", // git's default; it converts no file that is larger
  "core.precomposeUnicode=false",
  "core.abbrev=7",
  "mailmap.file=",
];

/** The same repository, read as any clone of it would be. */
export function asAnyClone<T extends Git>(git: T): T {
  const env = {
    GIT_ATTR_NOSYSTEM: "1",
    GIT_ATTR_SOURCE: undefined,
    GIT_NO_REPLACE_OBJECTS: "1",
    TZ: "UTC",
  };
  return { ...git, env: { ...git.env, ...env }, mayFetch: true };
}

export function tarOf(
  git: Git,
  commit: string,
  prefix: string,
  paths: string[] = [],
): AsyncGenerator<Uint8Array> {
  const args = ["archive", "--format=tar", `--prefix=${prefix}`, commit, "--", ...literal(paths)];
  return bytes(git, args, { config: [...REPRODUCIBLE, `mailmap.blob=${commit}:.mailmap`] });
}

/** By the commit's own attributes. Git before 2.40 reads those only from an index, which is made in `scratch`. */
export async function exportIgnored(
  git: Git,
  commit: string,
  paths: string[],
  scratch: string,
): Promise<string[]> {
  const config = [...REPRODUCIBLE, "core.splitIndex=false", `core.hooksPath=${scratch}`];
  const options = { config, env: { GIT_INDEX_FILE: inside(scratch, "index") } };
  await run(git, ["read-tree", commit], options);
  const listing = await run(
    git,
    ["check-attr", "--cached", "-z", "export-ignore", "--", ...paths],
    options,
  );
  return paths.filter((path) => `\0${listing}`.includes(`\0${path}\0export-ignore\0set\0`));
}

export interface TreeEntry {
  type: "file" | "link" | "folder" | "submodule";
  id: string;
}

const TYPES: Record<string, TreeEntry["type"]> = { "04": "folder", 12: "link", 16: "submodule" };

/** Everything in the commit, by its path from the top. */
export async function listTree(git: Git, commit: string): Promise<Map<string, TreeEntry>> {
  const listing = await run(git, ["ls-tree", "--full-tree", "-r", "-t", "-z", commit]);
  return new Map(
    listing.split("\0").filter(Boolean).map((line) => {
      const [, mode, id, path] = /^(\d\d)\d+ \w+ (\w+)\t(.*)$/s.exec(line)!;
      return [path, { type: TYPES[mode] ?? "file", id }];
    }),
  );
}
