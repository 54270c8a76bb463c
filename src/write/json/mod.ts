// Finds what to write in a JSON file: its top-level "version", its pins, and the package entries of
// npm's lock file. A pin is a dependency on another local package that is being written, such as
// `"@x/a": "^1.2.0"`. It gets that package's new version.

import { BadText } from "../../errors.ts";
import type { Facts } from "../../facts.ts";
import type { ParsedFormat } from "../../format/mod.ts";
import { isObject } from "../../text/json.ts";
import {
  type JsonObject,
  parseObject,
  type Token,
  TooMuchJson,
  valuesAt,
} from "../../text/jsonc.ts";
import { toByteString } from "../content.ts";
import { Refusal } from "../refusal.ts";
import type { VersionSpan } from "../span.ts";
import type { Sibling } from "../spec.ts";
import { isFactsObject } from "../whole/generated.ts";
import {
  dependenciesOf,
  type Dependency,
  importMapDependencies,
  npmDependencies,
  npmLists,
  objectAt,
  type Registry,
} from "./dependencies.ts";

export const NPM_LOCK = /^(package-lock|npm-shrinkwrap)\.json$/;

/** Returns the registry that a manifest of this name publishes to, or null for any other file. */
export function registryOf(name: string): Registry | null {
  if (name === "package.json") return "npm";
  return /^(deno|jsr)\.jsonc?$/.test(name) ? "jsr" : null;
}

/**
 * Returns whether the file is an npm or Deno manifest, or npm's lock file. A write sets the
 * "version" of such a file, and adds one if it is missing.
 */
export function isManifest(name: string): boolean {
  return registryOf(name) !== null || NPM_LOCK.test(name);
}

/**
 * Captures the version that a dependency asks for, without any leading `workspace:`, `^` or `~`.
 * For `workspace:^1.2.0`, it captures `1.2.0`.
 */
const PIN = /^(?:workspace:)?[~^]?(.*)$/;

/**
 * Returns the ranges to write in a JSON file that is not a manifest: its top-level "version" and,
 * in a declared import map, the dependencies on packages that are being written. Returns null if
 * the file has no "version" and is not an import map, or if git-vsn generated it.
 */
export function otherJsonSpans(
  name: string,
  text: string,
  format: ParsedFormat,
  siblings?: Sibling[],
): VersionSpan[] | null {
  let json;
  try {
    json = parseObject(text);
  } catch (error) {
    if (error instanceof TooMuchJson) throw refusalOf(error);
    if (error instanceof BadText) return null;
    throw error;
  }
  const { version, imports, scopes } = json.value;
  const pins = pinsAmong(importMapDependencies(json), siblings ?? [], version);
  if (typeof version === "string" && !(name.endsWith(".json") && isFactsObject(json.value))) {
    if ("lockfileVersion" in json.value) return npmLockSpans(text, json, format, []);
    return [...versionAt(text, json, [], format), ...pins];
  }
  return siblings && isObject(imports ?? scopes) ? pins : null;
}

/** Returns the version spans of a manifest or of npm's lock file. `name` is in lower case. */
export function manifestSpans(
  name: string,
  text: string,
  format: ParsedFormat,
  siblings: Sibling[],
): VersionSpan[] {
  const json = parseJson(text);
  const { value } = json;
  if ("lockfileVersion" in value) return npmLockSpans(text, json, format, siblings);
  const dependencies = dependenciesOf(name, json);
  // The root of a Deno workspace is often not a package. It is declared only so that its
  // dependencies on the members get their new versions.
  const isOnlyForPins = "workspace" in value && !("name" in value || "version" in value) &&
    dependencies.some((dependency) => siblingNamedBy(dependency, siblings));
  return [
    ...isOnlyForPins ? [] : versionAt(text, json, [], format),
    ...pinsAmong(dependencies, siblings, value.version),
  ];
}

/**
 * Returns the version spans of npm's lock file. Each package's entry gets the version that its
 * `package.json` gets. If no `package.json` is written, only the root's entry gets the version.
 */
function npmLockSpans(
  text: string,
  json: JsonObject,
  format: ParsedFormat,
  siblings: Sibling[],
): VersionSpan[] {
  const listed = siblings.filter(({ folder }) =>
    folder === "" || Object.hasOwn(objectAt(json, ["packages"]), folder!)
  );
  const entries: Partial<Sibling>[] = listed.length ? listed : [{ folder: "", format }];
  return entries.flatMap(({ name = "", folder, format }) => {
    const entry = ["packages", folder!];
    // Up to `lockfileVersion` 2, the lock file lists a member's dependencies a second time.
    const isLinked = objectAt(json, ["dependencies", name]).version === `file:${folder}`;
    const lists = [...npmLists(entry), ...isLinked ? [["dependencies", name, "requires"]] : []];
    return [
      ...folder === "" ? versionAt(text, json, [], format!) : [],
      ...versionAt(text, json, entry, format!),
      ...pinsAmong(npmDependencies(json, lists, name), siblings, objectAt(json, entry).version),
    ];
  });
}

/**
 * Returns a span for each dependency that must get a new version, because it names a package that
 * is being written (one of `siblings`). The dependency must now ask for that package's current
 * version, for the depending package's `ownVersion`, or for 0.0.0. Any other range is left alone.
 */
function pinsAmong(
  dependencies: Dependency[],
  siblings: Sibling[],
  ownVersion: unknown,
): VersionSpan[] {
  return dependencies.flatMap((dependency): VersionSpan[] => {
    const { version, format } = siblingNamedBy(dependency, siblings) ?? {};
    const { keys, range, end } = dependency;
    const pinned = PIN.exec(range)?.[1];
    if (!format || !pinned || !["0.0.0", ownVersion, version].includes(pinned)) return [];
    return [{
      id: keys.join("."),
      start: end - pinned.length,
      end,
      format,
      textFor: (facts) => JSON.stringify(toByteString(format.render(facts))).slice(1, -1),
      isNpmPin: !["imports", "scopes"].includes(keys[0]),
    }];
  });
}

function siblingNamedBy({ registry, name }: Dependency, siblings: Sibling[]): Sibling | undefined {
  return siblings.findLast((sibling) => sibling.name === name && sibling.registry === registry);
}

export function parseJson(text: string): JsonObject {
  try {
    return parseObject(text);
  } catch (error) {
    throw error instanceof BadText ? refusalOf(error) : error;
  }
}

function refusalOf(error: BadText): Refusal {
  const isLarge = error instanceof TooMuchJson;
  return new Refusal(error.message, isLarge ? "keep the version in a smaller file" : "correct it");
}

/**
 * Returns the span for the "version" key of the object at this path. If the object has no such key,
 * the span is an empty range at which a write will insert it.
 */
function versionAt(
  text: string,
  json: JsonObject,
  path: string[],
  format: ParsedFormat,
): VersionSpan[] {
  const [open] = path.length ? valuesAt(json, path) : json.tokens;
  if (open?.text !== "{") return [];
  const [value, second] = valuesAt(json, [...path, "version"]);
  if (second) throw new Refusal('it has more than one "version"', "keep one");
  if (value?.text === "{" || value?.text === "[") {
    throw new Refusal('its "version" is not a string', 'make it "0.0.0"');
  }
  const span = {
    id: [...path, "version"].join("."),
    format,
    textFor: (facts: Facts) => JSON.stringify(toByteString(format.render(facts))),
  };
  if (value) return [{ ...span, start: value.start, end: value.end }];
  const addedAfter = ({ end }: Token, lead: string, trail: string): VersionSpan[] => [
    { ...span, start: end, end, frame: [`${lead}"version": `, trail] },
  ];
  const first = json.tokens[json.tokens.indexOf(open) + 1];
  if (first.text === "}") return addedAfter(open, "", "");
  const lead = leadOf(text, open, first);
  // In a lock file, the version is added after the name, because npm would move it there.
  const [name] = "lockfileVersion" in json.value ? valuesAt(json, [...path, "name"]) : [];
  return name?.text[0] === '"' ? addedAfter(name, `,${lead}`, "") : addedAfter(open, lead, ",");
}

/** Returns the line break and indentation before the object's first member. */
function leadOf(text: string, open: Token, first: Token): string {
  const gap = text.slice(open.end, first.start);
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const indent = /^[ \t]*/.exec(gap.slice(gap.lastIndexOf("\n") + 1))![0];
  return gap.includes("\n") ? newline + indent : indent;
}
