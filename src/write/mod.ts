// Puts the result into files, all or none. What happens to each kind of file is decided in plan.ts.

import type { Buffer } from "node:buffer";
import { readFile } from "node:fs/promises";
import { dirname } from "node:path";
import { nullIfExpected, quote } from "../errors.ts";
import { archiveTop } from "../unpacked/packages.ts";
import type { Facts } from "../facts.ts";
import { host } from "../host/mod.ts";
import { inside, upward } from "../host/paths.ts";
import type { GivenOptions, Settings } from "../options/mod.ts";
import { patternsFirst } from "../options/patterns.ts";
import type { Project } from "../source/mod.ts";
import { declaredOnDisk } from "./declared.ts";
import {
  DISK,
  namedFiles,
  type OutputFile,
  readBytes,
  refusing,
  withoutRepeats,
} from "./output_file.ts";
import { planWrite, render, type WritePlan } from "./plan.ts";
import { checkFolder } from "./replace_file.ts";
import { withSiblings } from "./workspaces/mod.ts";

export interface PlannedFile extends OutputFile {
  before: Buffer | null;
  plan: WritePlan;
}

/** The files that the project's config file declares, if it is given, then those that are named. */
export async function findOutputFiles(
  named: readonly string[],
  given: GivenOptions,
  project?: Project,
): Promise<OutputFile[]> {
  const files = [];
  const config = project?.settings.configFile;
  if (config) {
    // In an archive, a package may be allowed to write beside itself.
    const top = project.source && "file" in project.source
      ? await archiveTop(project.top)
      : project.top;
    for (const entry of patternsFirst(config)) {
      files.push(...await declaredOnDisk(config, entry, top));
    }
  }
  files.push(...await namedFiles(named, given));
  return withoutRepeats(files);
}

/** Refuses what it can before git is asked for the version. */
export async function planFiles(files: OutputFile[]): Promise<PlannedFile[]> {
  const planned = [];
  for (const file of await withSiblings(files, DISK)) {
    const before = await readBytes(file.path);
    if (!before) await checkFolder(file.path);
    planned.push({ ...file, before, plan: refusing(file.path, () => planWrite(file, before)) });
  }
  return planned;
}

/** Returns the new content of each file that is to change, by its path. */
export async function newContents(
  files: PlannedFile[],
  facts: Facts,
  { pre, onWarning }: Settings,
): Promise<Map<string, Buffer>> {
  const changed = new Map<string, Buffer>();
  for (const file of files) {
    const { path } = file;
    // Read again, or an edit that was saved while git ran would be lost.
    const now = await readBytes(path);
    const plan = now && file.before?.equals(now)
      ? file.plan
      : refusing(path, () => planWrite(file, now));
    const warn = (message: string): void => onWarning(`in ${quote(path)}, ${message}`);
    const after = refusing(path, () => render(plan, facts, { label: pre, warn }));
    if (now?.equals(after)) continue;
    changed.set(path, after);
    const warning = await lockLeftBehind(path, plan, facts);
    if (warning) warn(warning);
  }
  return changed;
}

/** Lock files that have each pin too, how to know them, and the command that fails once a pin has moved. */
const LOCKS_WITH_PINS = [
  ["pnpm-lock.yaml", "lockfileVersion", "pnpm install --frozen-lockfile"],
  ["yarn.lock", "__metadata:", "yarn install --immutable"], // Yarn 1 has no workspaces in it
];

async function lockLeftBehind(
  path: string,
  { text, places }: WritePlan,
  facts: Facts,
): Promise<string | null> {
  const pin = places.find((place) =>
    place.isNpmPin && place.textFor(facts) !== text.slice(place.start, place.end)
  );
  for (const dir of pin ? upward(dirname(path)) : []) {
    for (const [lock, sign, command] of LOCKS_WITH_PINS) {
      if (!(await readFile(inside(dir, lock)).catch(nullIfExpected))?.includes(sign)) continue;
      const remedy = 'depend on "workspace:^" instead';
      return `${pin!.id} moves and ${lock} does not, so ${command} will fail; ${remedy}`;
    }
    if (await host.stat(inside(dir, ".git"))) break;
  }
  return null;
}
