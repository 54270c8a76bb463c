import { basename, dirname } from "node:path";
import type { Facts } from "../facts.ts";
import type { Repository } from "../git/repository.ts";
import type { Config } from "../options/mod.ts";
import { stringify } from "../rules/build_version.ts";

/** `NAME-VERSION`, as one file name that every system accepts. */
export function archiveName(
  repo: Repository,
  config: Config | undefined,
  { parts, distance, version }: Facts & { version: string },
): string {
  const folder = repo.root ??
    (basename(repo.gitDir) === ".git" ? dirname(repo.gitDir) : repo.gitDir);
  const name = config?.name ?? (repo.root ? basename(folder) : basename(folder, ".git"));
  // GIT_VSN has a distance only if it is the commit's own version.
  const isRelease = distance === 0 && parts?.suffix === null && stringify(parts) === version;
  const shown = isRelease ? stringify({ ...parts, sha: null }) : version;
  return `${name || "archive"}-${shown.replace(/[\s/\\:*?"<>|]/g, "-")}`;
}
