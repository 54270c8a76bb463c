// Finds what to write in a JSON file: its top-level "version", and its pins. A pin is a dependency
// on another local package that gets the new version in the same write.

import { BadText } from "../../errors.ts";
import type { ParsedFormat } from "../../format/mod.ts";
import { isObject } from "../../text/json.ts";
import { type JsonObject, parseObject, TooMuchJson } from "../../text/jsonc.ts";
import { lockTool, registryOf } from "../files/known.ts";
import { npmLockSpans } from "../locks/npm.ts";
import { Refusal } from "../refusal.ts";
import type { VersionSpan } from "../span.ts";
import type { FileSpec, Sibling } from "../spec.ts";
import { isFactsObject } from "../whole/generated.ts";
import { dependenciesOf, importMapDependencies } from "./dependencies.ts";
import { pinsAmong, siblingNamedBy } from "./pins.ts";
import { versionAt } from "./version.ts";

/**
 * Returns whether the file is an npm or Deno manifest, or npm's lock file. A write sets the
 * "version" of such a file, and adds one if it is missing.
 */
export function isManifest(name: string): boolean {
  return registryOf(name) !== undefined || lockTool(name) === "npm";
}

/**
 * Returns the values to write in a JSON file that is not a manifest. These are its top-level
 * "version" and, if the file is a declared import map, its pins.
 *
 * Returns null if the text is not a JSON object, if git-vsn generated the file, or if the file has
 * no "version" string and is not a declared import map. The write then replaces the whole file, or
 * fails if that would lose the user's text.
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

/** Returns the values to write in a manifest or in npm's lock file. `name` is in lower case. */
export function manifestSpans(
  name: string,
  text: string,
  { format, siblings = [], keepsVersion }: FileSpec,
): VersionSpan[] {
  const json = parseJson(text);
  const { value } = json;
  if ("lockfileVersion" in value) return npmLockSpans(text, json, format, siblings);
  const dependencies = dependenciesOf(name, json);
  if (keepsVersion) return pinsAmong(dependencies, siblings, null);
  // The root of a Deno workspace is often not a package. The user declares it only so that its
  // dependencies on the members get the new version. So if a root has such dependencies, and has
  // neither a "name" nor a "version", the write does not add a "version".
  const isOnlyForPins = "workspace" in value && !("name" in value || "version" in value) &&
    dependencies.some((dependency) => siblingNamedBy(dependency, siblings));
  return [
    ...isOnlyForPins ? [] : versionAt(text, json, [], format),
    ...pinsAmong(dependencies, siblings, value.version),
  ];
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
