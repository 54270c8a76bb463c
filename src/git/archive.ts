// Questions for making an archive.

import { bytes, type Git, run } from "./run.ts";

/** The settings that would otherwise make the bytes differ from one user or clone to the next. */
const REPRODUCIBLE = [
  "tar.umask=0002",
  "core.autocrlf=false",
  "core.eol=lf",
  "core.attributesFile=",
  "core.abbrev=7",
];

export function tarOf(
  git: Git,
  commit: string,
  prefix: string,
  paths: string[] = [],
): AsyncGenerator<Uint8Array> {
  return bytes(git, ["archive", "--format=tar", `--prefix=${prefix}`, commit, "--", ...paths], {
    config: REPRODUCIBLE,
    // A partial clone must be allowed to fetch the files that go into the archive.
    env: { GIT_ATTR_NOSYSTEM: "1", TZ: "UTC", GIT_NO_LAZY_FETCH: git.env.GIT_NO_LAZY_FETCH },
  });
}

/** The recorded commit of each submodule, by its path. */
export async function listSubmodules(git: Git, commit: string): Promise<Map<string, string>> {
  const listing = await run(git, ["ls-tree", "-r", "-d", "-z", commit]);
  const links = listing.split("\0").map((line) => /^160000 commit (\w+)\t(.*)$/s.exec(line));
  return new Map(links.filter((link) => link !== null).map(([, hash, path]) => [path, hash]));
}
