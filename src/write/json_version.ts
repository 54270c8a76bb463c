// The top-level "version" of a JSON file.

import { BadText } from "../errors.ts";
import { type JsonObject, parseObject, type Token, TooMuchJson, valuesAt } from "../text/jsonc.ts";
import { isFactsObject } from "./generated.ts";
import { Refusal } from "./refusal.ts";

const MANIFEST = /^(package\.json|(deno|jsr)\.jsonc?)$/;
const NPM_LOCK = /^(package-lock|npm-shrinkwrap)\.json$/;

/** Whether the name alone says that the file's version is to be set, or added. */
export function isManifest(name: string): boolean {
  return MANIFEST.test(name) || NPM_LOCK.test(name);
}

/** Whether this is JSON with a version to set, other than our own facts or their stand-in. */
export function isUsersJson(name: string, text: string): boolean {
  // The "version" of deno.lock and its like is that of their layout.
  if (name.endsWith(".lock")) return false;
  try {
    const { value } = parseObject(text);
    return typeof value.version === "string" && !(name.endsWith(".json") && isFactsObject(value));
  } catch (error) {
    if (error instanceof TooMuchJson) throw refusalOf(error);
    if (error instanceof BadText) return false;
    throw error;
  }
}

/** The version of a JSON file that has one, and has the same wherever we would write it. */
export function versionInJson(text: string): string | null {
  try {
    const { version } = parseObject(text).value;
    return typeof version === "string" && setJsonVersion(text, version) === text ? version : null;
  } catch (error) {
    if (error instanceof BadText || error instanceof Refusal) return null;
    throw error;
  }
}

/** An npm package that gets the same version. Its folder is relative to the file being written. */
export interface Sibling {
  name: string;
  folder: string;
}

interface Edit {
  start: number;
  end: number;
  text: string;
}

const DEPENDENCIES = [
  "dependencies",
  "devDependencies",
  "peerDependencies",
  "optionalDependencies",
];
/** A dependency on one version, as JSON. This captures what stands before the version, and that. */
const PIN = /^"((?:workspace:)?[~^]?)(.*)"$/;

/** Sets or adds the version. npm's lock files hold it again, for the root and for each sibling. */
export function setJsonVersion(text: string, version: string, siblings: Sibling[] = []): string {
  const json = parse(text);
  const folders = new Set(["", ...siblings.map(({ folder }) => folder)]);
  const inLock = "lockfileVersion" in json.value
    ? [...folders].map((dir) => ["packages", dir])
    : [];
  const edits = [
    ...[[], ...inLock].flatMap((path) => setVersionAt(text, json, path, JSON.stringify(version))),
    ...(inLock.length ? inLock : [[]]).flatMap((path) => movePins(json, path, version, siblings)),
  ];
  for (const edit of edits.sort((a, b) => b.start - a.start)) {
    text = text.slice(0, edit.start) + edit.text + text.slice(edit.end);
  }
  return text;
}

/** A pin on a sibling moves along if it is at 0.0.0, or at the package's own version. */
function movePins(json: JsonObject, path: string[], version: string, siblings: Sibling[]): Edit[] {
  const own = valuesAt(json, [...path, "version"])[0]?.text.slice(1, -1);
  const names = [...new Set(siblings.map(({ name }) => name))];
  return DEPENDENCIES
    .flatMap((kind) => names.flatMap((name) => valuesAt(json, [...path, kind, name])))
    .flatMap((token) => {
      const [, range, pinned] = PIN.exec(token.text) ?? [];
      const moves = pinned !== undefined && (pinned === "0.0.0" || pinned === own);
      return moves ? [{ ...token, text: JSON.stringify(range + version) }] : [];
    });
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
function setVersionAt(text: string, json: JsonObject, path: string[], literal: string): Edit[] {
  const [open] = path.length ? valuesAt(json, path) : json.tokens;
  if (open?.text !== "{") return [];
  const [value, second] = valuesAt(json, [...path, "version"]);
  if (second) throw new Refusal('it has more than one "version"', "keep one");
  if (value?.text === "{" || value?.text === "[") {
    throw new Refusal('its "version" is not a string', 'make it "0.0.0"');
  }
  if (value) return [{ ...value, text: literal }];
  const first = json.tokens[json.tokens.indexOf(open) + 1];
  const member = `"version": ${literal}`;
  if (first.text === "}") return [insertion(open, member)];
  const lead = leadOf(text, open, first);
  // npm keeps a lock file's version after the name, and would move it there.
  const [name] = "lockfileVersion" in json.value ? valuesAt(json, [...path, "name"]) : [];
  return [
    name?.text[0] === '"'
      ? insertion(name, `,${lead}${member}`)
      : insertion(open, `${lead}${member},`),
  ];
}

function insertion({ end }: Token, text: string): Edit {
  return { start: end, end, text };
}

/** How the object's first member is set off. */
function leadOf(text: string, open: Token, first: Token): string {
  const gap = text.slice(open.end, first.start);
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const indent = /^[ \t]*/.exec(gap.slice(gap.lastIndexOf("\n") + 1))![0];
  return gap.includes("\n") ? newline + indent : indent;
}
