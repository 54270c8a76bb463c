// Checks a caller's options, and fills in the rest from the config file and the defaults.

import { GitVsnError, quote } from "../errors.ts";
import { host } from "../host/mod.ts";
import { inside, upward } from "../host/paths.ts";
import { DEFAULT_LABEL } from "../rules/build_version.ts";
import { checkOption, type Command, expectType, flagsOf } from "./flag_table.ts";
import type {
  Archive,
  ArchiveOptions,
  CommonOptions,
  VersionOptions,
  WriteOptions,
} from "./public_types.ts";

export type { Archive, ArchiveOptions, VersionOptions, WriteOptions };

export type Options = WriteOptions & ArchiveOptions;

/** What a config file says. */
export interface Config {
  file: string;
  dir: string;
  options: CommonOptions;
  /** The files of its `write`, relative to `dir`, each with its format. */
  declared: [name: string, format: string][];
}

/** Options that have been checked, with the defaults filled in. */
export interface Settings extends Options {
  path: string[];
  exclude: string[];
  ignoreModified: string[];
  pre: string;
  abbrev: number;
  /** With `strict`, this throws. */
  onWarning: (message: string) => void;
  /** What the caller passed, which wins over a config file. */
  given: Options;
  configFile?: Config;
}

export const CONFIG_FILE = "git-vsn.config.json";

const LIBRARY_ONLY = {
  env: "object",
  signal: "object",
  onWarning: "function",
  onExplain: "function",
};

/** Refuses unknown options too: a misspelt one would give a wrong version in silence. */
export function settle(options: Options, command: Command): Settings {
  expectType("options", options, "object");
  const flags = flagsOf(command).filter((flag) => !flag.commandOnly);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [key, value] of given) {
    if (key === "output" && value instanceof WritableStream) continue;
    const flag = flags.find((flag) => flag.key === key);
    if (flag) checkOption(flag, value);
    else if (Object.hasOwn(LIBRARY_ONLY, key)) {
      expectType(key, value, LIBRARY_ONLY[key as keyof typeof LIBRARY_ONLY]);
    } else {
      const known = [...flags.map((flag) => flag.key), ...Object.keys(LIBRARY_ONLY)].join(", ");
      throw new GitVsnError("usage", `Cannot use option ${quote(key)}: expected one of ${known}`);
    }
  }
  return withDefaults(Object.fromEntries(given));
}

/** The folders from `dir` up to `top` that have a config file, the nearest first. */
export async function configFolders(dir: string, top: string): Promise<string[]> {
  const dirs = upward(dir);
  const found = [];
  for (const folder of dirs.includes(top) ? dirs.slice(0, dirs.indexOf(top) + 1) : [top]) {
    if ((await host.stat(inside(folder, CONFIG_FILE)))?.isFile) found.push(folder);
  }
  return found;
}

export async function configIn(dir: string): Promise<Config> {
  return (await import("./config_file.ts")).readConfig(dir);
}

/** Adds the nearest config file from `dir` up to `top`, the root of the repository or export. */
export async function withNearestConfig(
  settings: Settings,
  dir: string,
  top: string,
): Promise<Settings> {
  const [folder] = settings.config === false ? [] : await configFolders(dir, top);
  return folder ? withConfig(settings.given, await configIn(folder)) : withDefaults(settings.given);
}

export function withConfig(given: Options, configFile: Config): Settings {
  const options = { ...configFile.options };
  // Each of these two says which tags are ours, so a flag for either replaces both.
  if (given.tagPrefix !== undefined || given.tagPattern !== undefined) {
    options.tagPrefix = options.tagPattern = undefined;
  }
  return { ...withDefaults({ ...options, ...given }), given, configFile };
}

export function withDefaults(options: Options): Settings {
  const { strict, onWarning = () => {} } = options;
  return {
    ...options,
    path: [options.path ?? []].flat(),
    exclude: [options.exclude ?? []].flat(),
    ignoreModified: [options.ignoreModified ?? []].flat(),
    pre: options.pre ?? DEFAULT_LABEL,
    abbrev: options.abbrev ?? 10,
    onWarning: strict ? refuseWarning : onWarning,
    given: options,
  };
}

function refuseWarning(message: string): never {
  throw new GitVsnError("strict", `Cannot go on with --strict: ${message}`);
}
