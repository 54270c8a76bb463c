// The top-level "version" of a JSON file, and what npm keeps in step with it.

import { BadText } from "../errors.ts";
import type { Facts } from "../facts.ts";
import type { ParsedFormat } from "../format/mod.ts";
import { isObject } from "../text/json.ts";
import { type JsonObject, parseObject, type Token, TooMuchJson, valuesAt } from "../text/jsonc.ts";
import { toByteString } from "./content.ts";
import { isFactsObject } from "./generated.ts";
import type { Place } from "./place.ts";
import type { Sibling } from "./plan.ts";
import { Refusal } from "./refusal.ts";

const MANIFEST = /^(package\.json|(deno|jsr)\.jsonc?)$/;
export const NPM_LOCK = /^(package-lock|npm-shrinkwrap)\.json$/;

/** Whether the name alone says that the file's version is to be set, or added. */
export function isManifest(name: string): boolean {
  return MANIFEST.test(name) || NPM_LOCK.test(name);
}

/** Whether this is JSON with a version to set, other than our own facts or their stand-in. */
export function isUsersJson(name: string, text: string): boolean {
  try {
    const { value } = parseObject(text);
    return typeof value.version === "string" && !(name.endsWith(".json") && isFactsObject(value));
  } catch (error) {
    if (error instanceof TooMuchJson) throw refusalOf(error);
    if (error instanceof BadText) return false;
    throw error;
  }
}

const DEPENDENCIES = [
  "dependencies",
  "devDependencies",
  "peerDependencies",
  "optionalDependencies",
];
/** A dependency on one version, as JSON. This captures the version. */
const PIN = /^"(?:workspace:)?[~^]?(.*)"$/;

export function jsonPlaces(text: string, format: ParsedFormat, siblings: Sibling[]): Place[] {
  const json = parse(text);
  const byName = new Map(siblings.map((sibling) => [sibling.name, sibling]));
  /** The pins in the lists at these paths, which are those of the package at `owner`. */
  const pins = (owner: string[], lists: string[][]): Place[] =>
    lists.flatMap((list) => pinsAt(json, list, byName, objectAt(json, owner).version));
  const inPackage = (path: string[], format: ParsedFormat): Place[] => [
    ...versionAt(text, json, path, format),
    ...pins(path, DEPENDENCIES.map((kind) => [...path, kind])),
  ];
  if (!("lockfileVersion" in json.value)) return inPackage([], format);

  // Each entry follows its own manifest. With none of those at hand, the root's is meant.
  const listed = siblings.filter(({ folder }) =>
    folder === "" || Object.hasOwn(objectAt(json, ["packages"]), folder!)
  );
  const entries: Partial<Sibling>[] = listed.length ? listed : [{ folder: "", format }];
  return entries.flatMap(({ name = "", folder, format }) => {
    const entry = ["packages", folder!];
    // Up to `lockfileVersion` 2, a workspace's dependencies stand a second time.
    const isLinked = objectAt(json, ["dependencies", name]).version === `file:${folder}`;
    return [
      ...folder === "" ? versionAt(text, json, [], format!) : [],
      ...inPackage(entry, format!),
      ...isLinked ? pins(entry, [["dependencies", name, "requires"]]) : [],
    ];
  });
}

/** A pin moves along if it is at 0.0.0, or at the version of either of the two packages. */
function pinsAt(
  json: JsonObject,
  list: string[],
  siblings: Map<string | undefined, Sibling>,
  ownVersion: unknown,
): Place[] {
  return Object.keys(objectAt(json, list)).flatMap((name) => {
    const { version, format } = siblings.get(name) ?? {};
    if (!format) return [];
    return valuesAt(json, [...list, name]).flatMap(({ text, end }): Place[] => {
      const pinned = PIN.exec(text)?.[1];
      if (!pinned || !["0.0.0", ownVersion, version].includes(pinned)) return [];
      return [{
        id: [...list, name].join("."),
        start: end - 1 - pinned.length,
        end: end - 1,
        format,
        textFor: (facts) => JSON.stringify(toByteString(format.render(facts))).slice(1, -1),
        isPin: true,
      }];
    });
  });
}

/** An empty one if there is none. */
function objectAt({ value }: JsonObject, path: string[]): Record<string, unknown> {
  return path.reduce((outer, key) => isObject(outer[key]) ? outer[key] : {}, value);
}

function parse(text: string): JsonObject {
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

/** For the object at this path, if there is one. */
function versionAt(text: string, json: JsonObject, path: string[], format: ParsedFormat): Place[] {
  const [open] = path.length ? valuesAt(json, path) : json.tokens;
  if (open?.text !== "{") return [];
  const [value, second] = valuesAt(json, [...path, "version"]);
  if (second) throw new Refusal('it has more than one "version"', "keep one");
  if (value?.text === "{" || value?.text === "[") {
    throw new Refusal('its "version" is not a string', 'make it "0.0.0"');
  }
  const place = {
    id: [...path, "version"].join("."),
    format,
    textFor: (facts: Facts) => JSON.stringify(toByteString(format.render(facts))),
  };
  if (value) return [{ ...place, start: value.start, end: value.end }];
  const addedAfter = ({ end }: Token, lead: string, trail: string): Place[] => [
    { ...place, start: end, end, frame: [`${lead}"version": `, trail] },
  ];
  const first = json.tokens[json.tokens.indexOf(open) + 1];
  if (first.text === "}") return addedAfter(open, "", "");
  const lead = leadOf(text, open, first);
  // npm keeps a lock file's version after the name, and would move it there.
  const [name] = "lockfileVersion" in json.value ? valuesAt(json, [...path, "name"]) : [];
  return name?.text[0] === '"' ? addedAfter(name, `,${lead}`, "") : addedAfter(open, lead, ",");
}

/** How the object's first member is set off. */
function leadOf(text: string, open: Token, first: Token): string {
  const gap = text.slice(open.end, first.start);
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const indent = /^[ \t]*/.exec(gap.slice(gap.lastIndexOf("\n") + 1))![0];
  return gap.includes("\n") ? newline + indent : indent;
}
