// Finds the config files of all the packages in a repository.

import { nullIfExpected } from "../errors.ts";
import { atTop, type Repository } from "../git/repository.ts";
import { trackedNamed } from "../git/work_tree.ts";
import { host } from "../host/mod.ts";
import { inside } from "../host/paths.ts";
import type { Config } from "../options/config_file.ts";
import { CONFIG_FILE } from "../options/flag_table.ts";
import { configIn } from "../options/mod.ts";

/**
 * Returns the config files of all the repository's packages. `own`, the config file that this run
 * uses, comes first. Any other is included only if git tracks it and it can be read.
 */
export async function allConfigs(repo: Repository, own?: Config): Promise<Config[]> {
  const configs = own ? [own] : [];
  for (const path of await trackedNamed(atTop(repo), CONFIG_FILE)) {
    const config = await host.realPath(inside(repo.root!, path.slice(0, -CONFIG_FILE.length)))
      .then((dir) => dir === own?.dir ? null : configIn(dir)).catch(nullIfExpected);
    if (config) configs.push(config);
  }
  return configs;
}
