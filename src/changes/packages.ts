// The packages of a repository. A file that one of them writes is no modification for the others.

import { nullIfExpected } from "../errors.ts";
import type { Facts } from "../facts.ts";
import { atTop, type Repository } from "../git/repository.ts";
import { trackedNamed } from "../git/work_tree.ts";
import { host } from "../host/mod.ts";
import { inside, upward } from "../host/paths.ts";
import { type Config, CONFIG_FILE, configIn, type Settings, settingsOf } from "../options/mod.ts";
import { readRepository } from "../repository/mod.ts";
import { requestFor } from "../request.ts";
import type { Project } from "../source/mod.ts";

/** The call's own config file, then each that git tracks. `repo` may be a submodule. */
export async function allConfigs({ settings }: Project, repo: Repository): Promise<Config[]> {
  if (settings.config === false) return [];
  const configs = settings.configFile ? [settings.configFile] : [];
  for (const path of await trackedNamed(atTop(repo), CONFIG_FILE)) {
    const config = await host.realPath(inside(repo.root!, path.slice(0, -CONFIG_FILE.length)))
      .then((dir) => dir === settings.configFile?.dir ? null : configIn(dir)).catch(nullIfExpected);
    if (config) configs.push(config);
  }
  return configs;
}

/** Gives the commit's facts as this call sees them, and as a call in a file's own folder would. */
export function packageFacts(
  project: Project,
  repo: Repository,
  configs: Config[],
): (file: string) => Promise<Facts[]> {
  const known = new Map<Config | undefined, Facts | undefined>();
  async function factsUnder(settings: Settings): Promise<Facts | undefined> {
    if (!known.has(settings.configFile)) {
      // It is given no judge, so it reads the commit alone and does not lead back here.
      const found = readRepository(repo, settings, requestFor({}, ["version", "distance"]));
      known.set(settings.configFile, (await found.catch(nullIfExpected))?.facts);
    }
    return known.get(settings.configFile);
  }
  const ofCall = repo.root === project.top ? project.settings : settingsOf(undefined);
  return async (file) => {
    const folders = upward(file).filter((dir) => dir.length >= repo.root!.length);
    const [nearest] = folders.flatMap((dir) => configs.filter((config) => config.dir === dir));
    const facts = [await factsUnder(ofCall)];
    if (nearest && nearest !== ofCall.configFile) facts.push(await factsUnder(settingsOf(nearest)));
    return facts.filter((found) => found !== undefined);
  };
}
