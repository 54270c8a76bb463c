// The lock files of Cargo and uv have the version of the project's own packages, and `--locked`
// wants it right.

import { quote } from "../errors.ts";
import type { ParsedFormat } from "../format/mod.ts";
import type { Place } from "./place.ts";
import type { Sibling } from "./plan.ts";
import { Refusal } from "./refusal.ts";

/** By the lock file's name in lower case: a package's manifest, and its table in that. */
export const TOML_LOCKS: ReadonlyMap<string, { manifest: string; table: string }> = new Map([
  ["cargo.lock", { manifest: "Cargo.toml", table: "package" }],
  ["uv.lock", { manifest: "pyproject.toml", table: "project" }],
]);

/** A package with no source, or with a folder for one. This captures its name and its version. */
const LOCAL_ENTRY =
  /^\[\[package\]\]\r?\nname = "(.*)"\r?\nversion = "(.*)"$(?!\r?\nsource = (?!\{ (?:editable|virtual|directory) ))/gm;
/** Cargo gives a dependency's version where two crates have its name. */
const DEPENDENCY = /^ "(\S+) (\S+)",$/gm;

/** With no `siblings`, no manifest says which packages are ours. */
export function tomlLockPlaces(text: string, format: ParsedFormat, siblings?: Sibling[]): Place[] {
  const local = [...text.matchAll(LOCAL_ENTRY)];
  if (!siblings && new Set(local.map(([, , version]) => version)).size > 1) {
    throw new Refusal(
      "the project's own packages in it do not have one version",
      "mark the version in the manifest of each that is to be written, and declare that too",
    );
  }
  const formats = new Map<string, ParsedFormat>();
  for (const [, name, version] of local) {
    const isUnique = local.filter((other) => other[1] === name).length === 1;
    const sibling = siblings?.find((other) =>
      [other.name, normalised(other.name)].includes(name) && (isUnique || other.version === version)
    );
    if (sibling || !siblings) formats.set(`${name} ${version}`, sibling?.format ?? format);
  }
  if (formats.size === 0) {
    throw new Refusal(
      "it has the version of no package that is written",
      "let your package manager make it again, and if that changes nothing, do not declare it",
    );
  }
  return [...local, ...text.matchAll(DEPENDENCY)].flatMap(({ 0: all, 1: name, 2: old, index }) => {
    const own = formats.get(`${name} ${old}`);
    const end = index + all.lastIndexOf('"');
    return own
      ? [{ id: name, start: end - old.length, end, format: own, textFor: textFor(own) }]
      : [];
  });
}

/** As Python spells a name: `My_App` is `my-app`. */
function normalised(name = ""): string {
  return name.toLowerCase().replace(/[._-]+/g, "-");
}

function textFor(format: ParsedFormat): Place["textFor"] {
  return (facts) => {
    const version = format.render(facts);
    if (/^[\w.+-]+$/.test(version)) return version;
    throw new Refusal(`${quote(version)} is no version for a lock file`, "use the format short");
  };
}
