// Puts the result into files, all or none. What happens to each kind of file is decided in plan.ts.

import { GitVsnError, quote } from "../errors.ts";
import { archiveTop } from "../export/packages.ts";
import type { Facts, Need } from "../facts.ts";
import { CONFIG_FILE, type GivenOptions } from "../options/mod.ts";
import type { Project } from "../source/mod.ts";
import { declaredFiles } from "./declared.ts";
import { planWrite } from "./plan.ts";
import { type Guard, replaceFiles, type Replacement, UNGUARDED } from "./replace_file.ts";
import { namedFiles, type OutputFile, readBytes, refusing } from "./output_file.ts";

/** The files that the project's config file declares, if it is given, then those that are named. */
export async function findOutputFiles(
  files: readonly string[],
  given: GivenOptions,
  project?: Project,
): Promise<OutputFile[]> {
  const config = project?.settings.configFile;
  if (project && !config?.declared.length) {
    throw new GitVsnError(
      "bad_config",
      `Cannot write: no file is declared${config ? ` in ${quote(config.file)}` : ""}; ` +
        `put { "write": { "package.json": "short" } } in ${CONFIG_FILE}, or use git-vsn --write FILE`,
    );
  }
  const declared = config ? await declaredFiles(config, await writableTop(project)) : [];
  const targets = [...declared, ...await namedFiles(files, given)];
  return [...new Map(targets.map((target) => [target.path, target])).values()];
}

/** In an archive, a package may be allowed to write beside itself. */
async function writableTop({ source, top }: Project): Promise<string> {
  return source && "file" in source ? await archiveTop(top) : top;
}

/** Also refuses what it can before git is asked. */
export async function needsOf(targets: OutputFile[]): Promise<Set<Need>> {
  const needs = new Set<Need>();
  for (const target of targets) {
    const bytes = await readBytes(target.path);
    refusing(target.path, () => planWrite(target, bytes)).needs.forEach((need) => needs.add(need));
  }
  return needs;
}

export async function writeFiles(
  targets: OutputFile[],
  facts: Facts,
  { check, signal }: GivenOptions,
  guard: Guard = UNGUARDED,
): Promise<void> {
  const changed: Replacement[] = [];
  for (const target of targets) {
    // Read again, or an edit that was saved while git ran would be lost.
    const before = await readBytes(target.path);
    const after = refusing(target.path, () => planWrite(target, before).render(facts));
    if (!before?.equals(after)) changed.push({ path: target.path, content: [after] });
  }
  if (!check) return guard(() => replaceFiles(changed, signal));
  if (changed.length === 0) return;
  throw new GitVsnError(
    "check_failed",
    `Cannot pass --check: for ${quote(facts.version ?? facts.sha)}, these files would change: ` +
      `${
        changed.map(({ path }) => quote(path)).join(", ")
      }; run this without --check to write them`,
  );
}
