import { basename, dirname } from "node:path";
import type { Facts } from "../facts.ts";
import type { Repository } from "../git/repository.ts";
import type { Config } from "../options/mod.ts";
import { stringify } from "../rules/build_version.ts";

/** Returns `NAME-VERSION`, with any character replaced that some system refuses in a file name. */
export function archiveName(
  repo: Repository,
  config: Config | undefined,
  { parts, distance, version }: Facts & { version: string },
): string {
  const folder = repo.root ??
    (basename(repo.gitDir) === ".git" ? dirname(repo.gitDir) : repo.gitDir);
  const name = config?.name ?? (repo.root ? basename(folder) : basename(folder, ".git"));
  // A clean release is named without its hash. A distance of 0 shows that this is a release. That
  // test is safe under GIT_VSN too, where the distance is 0 only if the variable has the tagged
  // commit's own version.
  const isRelease = distance === 0 && parts?.suffix === null && stringify(parts) === version;
  const shown = isRelease ? stringify({ ...parts, sha: null }) : version;
  return `${name || "archive"}-${shown.replace(/[\s/\\:*?"<>|]/g, "-")}`;
}
