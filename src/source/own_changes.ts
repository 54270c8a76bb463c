// A change that only sets the version is no modification. This picks the files that may have one,
// and write/own_change.ts, which is slow to load, compares them with the commit's.

import { nullIfExpected } from "../errors.ts";
import type { Facts } from "../facts.ts";
import { atTop, type Repository } from "../git/repository.ts";
import { type Change, trackedNamed } from "../git/work_tree.ts";
import { host } from "../host/mod.ts";
import { inside, upward } from "../host/paths.ts";
import { type Config, CONFIG_FILE, configIn, type Settings } from "../options/mod.ts";
import { withConfig, withDefaults } from "../options/mod.ts";
import { readRepository } from "../repository/mod.ts";
import { encodingOf } from "../text/encoding.ts";
import { MAX_FILE_SIZE } from "../text/limits.ts";
import type { OutputFile } from "../write/output_file.ts";
import type { Project } from "./project.ts";

interface Call {
  project: Project;
  /** The project's repository, or one of its submodules. */
  repo: Repository;
  /** The files that this call writes. */
  files: OutputFile[];
}

const MAY_HOLD_A_VERSION = /@git-vsn|"version"\s*:/;

export async function usersChanges(call: Call, changes: Change[]): Promise<Change[]> {
  const { repo, files } = call;
  const root = repo.root!;
  const configs = await allConfigs(call);
  const isAnyNamed = files.length > 0 || configs.some(({ declared }) => declared.length);
  const suspects = [];
  for (const change of changes.filter(({ blobs }) => blobs)) {
    if (isAnyNamed || await mayHoldVersion(inside(root, change.path))) suspects.push(change);
  }
  if (suspects.length === 0) return changes;

  const { ownChanges } = await import("../write/own_change.ts");
  const own = await ownChanges(repo, suspects, {
    files,
    configs,
    factsFor: factsFor(call, configs),
  });
  return changes.filter((change) => !own.has(change));
}

/** A file that one package of a monorepo declares is no modification for the others either. */
async function allConfigs({ project: { settings }, repo }: Call): Promise<Config[]> {
  if (settings.config === false) return [];
  const configs = settings.configFile ? [settings.configFile] : [];
  for (const path of await trackedNamed(atTop(repo), CONFIG_FILE)) {
    const config = await host.realPath(inside(repo.root!, path.slice(0, -CONFIG_FILE.length)))
      .then((dir) => dir === settings.configFile?.dir ? null : configIn(dir)).catch(nullIfExpected);
    if (config) configs.push(config);
  }
  return configs;
}

async function mayHoldVersion(file: string): Promise<boolean> {
  const bytes = await host.stat(file)
    .then((found) => found?.isFile && found.size <= MAX_FILE_SIZE ? host.readFile(file) : null)
    .catch(nullIfExpected);
  return bytes !== null &&
    MAY_HOLD_A_VERSION.test(new TextDecoder(encodingOf(bytes)).decode(bytes));
}

/** The commit's facts as this call sees them, and as a call in the file's own folder would. */
function factsFor({ project, repo }: Call, configs: Config[]): (file: string) => Promise<Facts[]> {
  const known = new Map<Config | Settings, Promise<Facts[]>>();
  const ask = (key: Config | Settings): Promise<Facts[]> => {
    if (!known.has(key)) {
      const settings = "given" in key ? key : withConfig({}, key);
      const needs = new Set(["tag", "distance"] as const);
      const found = readRepository(repo, { ...settings, rev: "HEAD" }, { needs });
      known.set(key, found.catch(nullIfExpected).then((found) => found ? [found.facts] : []));
    }
    return known.get(key)!;
  };
  const own = repo.root === project.top ? project.settings : withDefaults({});
  return async (file) => {
    const folders = upward(file).filter((dir) => dir.length >= repo.root!.length);
    const [nearest] = folders.flatMap((dir) => configs.filter((config) => config.dir === dir));
    return [...await ask(own), ...nearest && nearest !== own.configFile ? await ask(nearest) : []];
  };
}
