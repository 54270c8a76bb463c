// Looks for signs that a release has another number than its user means.

import { relative } from "node:path";
import { quote } from "../errors.ts";
import { describeUndeclared } from "../resolve_and_write.ts";
import { isInSeries, seriesOf } from "../rules/branch_names.ts";
import { compare } from "../rules/release.ts";
import { earlierThan } from "../source/next_release.ts";
import { manifestTool, TOOLS } from "../write/files/known.ts";
import { DISK } from "../write/files/output_file.ts";
import { readJson } from "../write/workspaces/manifests.ts";
import { readToml } from "../write/workspaces/toml_packages.ts";
import { type Draft, spellingsOf } from "./draft.ts";
import type { Concern } from "./inspect.ts";

/** Compares the release's number with the last tag, and with the branch's name. */
export function concernsAboutNumber(
  { facts, tag, project }: Draft,
): Pick<Concern, "message" | "stops">[] {
  const { parts, branch, earlier } = facts;
  const { last } = earlier!;
  if (last && compare(parts!, last.version) < 0) {
    return [{ message: earlierThan(tag, last.name), stops: true }];
  }
  const series = branch && seriesOf(branch, project.settings.tagPrefix, last ? [last.version] : []);
  // A branch with no number, such as `stable`, may be the one on which every release is made.
  if (!series || series.major === null || isInSeries(parts!, series, null)) return [];
  const name = `${series.major}.${series.minor === null ? "" : `${series.minor}.`}x`;
  const message = `the branch ${branch} is for the releases ${name}, and ${tag} is not one of ` +
    "them; name another release, or release from another branch";
  return [{ message, stops: false }];
}

/**
 * Returns a message if a project that declares no file probably should declare one. That is so if a
 * package inside it declares files, or if a manifest has another version, such as 1.2.0 in
 * `package.json` for the release 1.3.0. The second case is only a warning if there is a config
 * file.
 */
export async function forgottenFiles(
  draft: Draft,
): Promise<Pick<Concern, "message" | "stops"> | null> {
  const { project, tag } = draft;
  const { configFile } = project.settings;
  const { problem, remedy, hasPackages } = await describeUndeclared(project);
  if (hasPackages) return { message: `${problem}; ${remedy}`, stops: true };
  for (const folder of configFile ? [configFile.dir] : [".", project.top]) {
    for (const { name } of await DISK.list(folder, ".")) {
      const path = manifestTool(name) && await DISK.locate(folder, name);
      const version = path && await versionIn(path, name);
      if (!version || /^0\.0\.0\b/.test(version) || spellingsOf(draft).includes(version)) continue;
      const message = `${problem}, so ${relative(".", path)} would keep the version ${
        quote(version)
      } in ${tag}; ${remedy} beside that file`;
      return { message, stops: !configFile };
    }
  }
  return null;
}

async function versionIn(path: string, name: string): Promise<string | undefined> {
  const { table } = TOOLS[manifestTool(name)!];
  if (table) {
    const values = (await readToml(path, DISK))?.values;
    const keys = [table, "workspace.package", "tool.poetry"].map((key) => `${key}.version`);
    return keys.flatMap((key) => values?.get(key) ?? [])[0]?.text;
  }
  const version = (await readJson(path, DISK))?.json.value.version;
  return typeof version === "string" ? version : undefined;
}
