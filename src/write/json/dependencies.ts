// Finds the dependencies in npm's and Deno's JSON files.

import { isObject } from "../../text/json.ts";
import { type JsonObject, valuesAt } from "../../text/jsonc.ts";
import { manifestTool, type Registry } from "../files/known.ts";

export interface Dependency {
  /** The keys that lead to the dependency in its file, such as `["imports", "@x/a"]`. */
  keys: string[];
  registry: Registry;
  name: string;
  /** The versions that the dependency asks for, such as `^1.2.0`. It is empty if none is given. */
  range: string;
  /** The offset at which the range ends. */
  end: number;
}

const NPM_LISTS = ["dependencies", "devDependencies", "peerDependencies", "optionalDependencies"];
/** Matches `"jsr:@x/a@^1.2.0` up to any subpath, and captures the registry, name and range. */
const SPECIFIER = /^"(jsr|npm):\/?((?:@[^@/"]+\/)?[^@/"]+)(?:@([^/"]*))?/;

/**
 * Returns the paths of JSON keys at which an npm package may list dependencies, such as
 * `["devDependencies"]`. `owner` is the path to the package's entry in a lock file, and is empty
 * for a `package.json`.
 */
export function npmLists(owner: string[] = []): string[][] {
  return NPM_LISTS.map((list) => [...owner, list]);
}

/**
 * Returns the npm dependencies at the paths of keys in `lists`. A package's dependency on its own
 * name, `ownName`, is left out, because npm resolves it to an earlier, published release.
 */
export function npmDependencies(
  json: JsonObject,
  lists: string[][] = npmLists(),
  ownName: unknown = json.value.name,
): Dependency[] {
  return lists.flatMap((list) => stringsAt(json, list))
    .filter(({ keys }) => keys.at(-1) !== ownName)
    .map(({ keys, text, start }) => ({
      keys,
      registry: "npm",
      name: keys.at(-1)!,
      range: text.slice(1, -1),
      end: start + text.length - 1,
    }));
}

/**
 * Returns the `jsr:` and `npm:` dependencies of a Deno manifest or an import map. A package's
 * dependency on its own name is included, because Deno resolves it to the local files.
 */
export function importMapDependencies(json: JsonObject): Dependency[] {
  const scopes = Object.keys(objectAt(json, ["scopes"])).map((scope) => ["scopes", scope]);
  return [["imports"], ...scopes].flatMap((list) => stringsAt(json, list))
    .flatMap(({ keys, text, start }) => {
      const [specifier, registry, name, range = ""] = SPECIFIER.exec(text) ?? [];
      if (!specifier || !name) return [];
      return [{ keys, registry: registry as Registry, name, range, end: start + specifier.length }];
    });
}

/** Returns the dependencies of a manifest or an import map. `name` is the file's name. */
export function dependenciesOf(name: string, json: JsonObject): Dependency[] {
  return manifestTool(name) === "npm" ? npmDependencies(json) : importMapDependencies(json);
}

/** Returns the object at this path of keys, or an empty object if there is none. */
export function objectAt({ value }: JsonObject, path: string[]): Record<string, unknown> {
  return path.reduce((outer, key) => isObject(outer[key]) ? outer[key] : {}, value);
}

function stringsAt(
  json: JsonObject,
  list: string[],
): { keys: string[]; text: string; start: number }[] {
  return Object.keys(objectAt(json, list)).flatMap((key) =>
    valuesAt(json, [...list, key]).filter(({ text }) => text[0] === '"')
      .map(({ text, start }) => ({ keys: [...list, key], text, start }))
  );
}
