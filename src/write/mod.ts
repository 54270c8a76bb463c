// Finds the files to write, and works out their new content. plan.ts decides what happens to each
// kind of file.

import type { Buffer } from "node:buffer";
import { readFile } from "node:fs/promises";
import { dirname } from "node:path";
import { nullIfExpected, quote } from "../errors.ts";
import { archiveTop } from "../unpacked/packages.ts";
import type { Facts } from "../facts.ts";
import { host } from "../host/mod.ts";
import { inside, upward } from "../host/paths.ts";
import type { GivenOptions, Settings } from "../options/mod.ts";
import { patternsFirst } from "./files/patterns.ts";
import type { Project } from "../source/mod.ts";
import { declaredOnDisk } from "./files/declared.ts";
import {
  DISK,
  namedFiles,
  type OutputFile,
  readBytes,
  refusing,
  withoutRepeats,
} from "./files/output_file.ts";
import { planWrite, render, type WritePlan } from "./plan.ts";
import { checkFolder } from "./replace/mod.ts";
import { withSiblings } from "./workspaces/mod.ts";

export interface PlannedFile extends OutputFile {
  before: Buffer | null;
  plan: WritePlan;
}

/**
 * Returns the files to write: first the declared files, and then those that `--write` names. If
 * `project` is not passed, the declared files are left out.
 */
export async function findOutputFiles(
  named: readonly string[],
  given: GivenOptions,
  project?: Project,
): Promise<OutputFile[]> {
  const files = [];
  const config = project?.settings.configFile;
  if (config) {
    // Declared files must be inside `top`, the project's root. An unpacked archive may hold several
    // packages. If its `.git-vsn.json` lists this one, the root is the archive's top folder.
    // Otherwise it is the package's own folder.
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

/**
 * Reads each file, and finds the places in it to write. This needs no version, so a bad file is
 * refused before git is asked for one.
 */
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
    // The file is read again, because an edit that was saved while git ran would otherwise be lost.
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

/**
 * These lock files have a copy of each dependency's version, and git-vsn does not write them. Each
 * row has the file's name, a text that identifies it, and the command that fails once a dependency
 * has changed.
 */
const LOCKS_WITH_PINS = [
  ["pnpm-lock.yaml", "lockfileVersion", "pnpm install --frozen-lockfile"],
  // `__metadata:` rules out Yarn 1, whose lock file does not record dependencies on local packages.
  ["yarn.lock", "__metadata:", "yarn install --immutable"],
];

async function lockLeftBehind(
  path: string,
  { text, spans }: WritePlan,
  facts: Facts,
): Promise<string | null> {
  const pin = spans.find((span) =>
    span.isNpmPin && span.textFor(facts) !== text.slice(span.start, span.end)
  );
  for (const dir of pin ? upward(dirname(path)) : []) {
    for (const [lock, sign, command] of LOCKS_WITH_PINS) {
      if (!(await readFile(inside(dir, lock)).catch(nullIfExpected))?.includes(sign)) continue;
      const remedy = 'depend on "workspace:^" instead';
      return `${pin!.id} gets the new version and ${lock} does not, so ${command} will fail; ` +
        remedy;
    }
    if (await host.stat(inside(dir, ".git"))) break;
  }
  return null;
}
