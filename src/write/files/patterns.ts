// Expands the keys of the config file's `write` that have a `*`.

import { GitVsnError, quote } from "../../errors.ts";
import type { FolderEntry } from "../../host/types.ts";
import type { Config } from "../../options/mod.ts";
import { globMatcher } from "../../rules/glob.ts";
import type { FileReader } from "./reader.ts";

export type Declaration = Config["declared"][number];

/**
 * Returns the entries of `write`, with the patterns first. If two entries lead to one file, the
 * later one counts, so a file that is named outright keeps its own format.
 */
export function patternsFirst({ declared }: Config): Declaration[] {
  return declared.toSorted(([a], [b]) => Number(b.includes("*")) - Number(a.includes("*")));
}

/**
 * Expands one entry of the config file's `write`. A key with a `*` gives one entry, with the same
 * format, for each file that it matches. Any other entry is returned as it is. `folder` is the
 * path by which `reader` knows the config file's folder.
 */
export async function expandDeclaration(
  config: Config,
  [key, format]: Declaration,
  reader: Pick<FileReader, "list" | "isFile">,
  folder: string = config.dir,
): Promise<Declaration[]> {
  if (!key.includes("*")) return [[key, format]];
  const refusal = (fault: string): Error =>
    new GitVsnError("bad_config", `Cannot use ${quote(key)} in ${quote(config.file)}: ${fault}`);
  if (key.includes("**")) throw refusal("** is not supported; write one * for each folder level");
  const matches: Declaration[] = [];
  // `?` and `[` are escaped, so that only `*` is a wildcard. Some web frameworks have folders with
  // names such as `[id]`.
  for (
    const path of await expandGlob(
      key.replace(/[?[]/g, "\\$&"),
      (path) => reader.list(folder, path),
    )
  ) {
    if (await reader.isFile(folder, path)) matches.push([path, format]);
  }
  if (matches.length) return matches;
  throw refusal('this pattern matches no file; correct it, or remove it from "write"');
}

/**
 * Returns the paths that match a glob. A path segment with no wildcard is not checked, so a
 * returned path may not exist. A wildcard matches neither `node_modules` nor the dot at the start
 * of a name.
 */
export async function expandGlob(
  glob: string,
  list: (folder: string) => Promise<FolderEntry[]>,
): Promise<string[]> {
  let paths = ["."];
  for (const part of glob.split("/")) {
    const isLiteral = !/(?<!\\)[*?[]/.test(part);
    const matches = isLiteral ? null : globMatcher(part);
    const found = part === "**" ? paths : [];
    // For `**`, this loop also visits the folders that it adds, so it reaches every depth.
    for (const folder of paths) {
      if (!matches) found.push(`${folder}/${part.replaceAll("\\", "")}`);
      for (const { name, isDirectory } of matches ? await list(folder) : []) {
        const isHidden = name === "node_modules" || (name[0] === "." && part[0] !== ".");
        if (isHidden || !matches!(name) || (part === "**" && !isDirectory)) continue;
        found.push(`${folder}/${name}`);
      }
    }
    paths = found;
  }
  return paths.map((path) => path.slice("./".length) || ".").sort();
}
