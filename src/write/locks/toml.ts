// Finds the versions of the project's own packages in `Cargo.lock` and `uv.lock`. Commands such as
// `cargo build --locked` fail unless these match the versions in the manifests.

import { quote } from "../../errors.ts";
import type { ParsedFormat } from "../../format/mod.ts";
import { Refusal } from "../refusal.ts";
import type { VersionSpan } from "../span.ts";
import type { Sibling } from "../spec.ts";

/**
 * Matches the `[[package]]` entry of a local package, and captures its name and version. Such an
 * entry has no `source` in `Cargo.lock`, and a folder as its `source` in `uv.lock`.
 */
const LOCAL_ENTRY =
  /^\[\[package\]\]\r?\nname = "(.*)"\r?\nversion = "(.*)"$(?!\r?\nsource = (?!\{ (?:editable|virtual|directory) ))/gm;
/** Matches a dependency with a version, which Cargo writes where two crates have the same name. */
const DEPENDENCY = /^ "(\S+) (\S+)",$/gm;

/**
 * Returns the ranges to write in the lock file. `siblings` lists the packages that get a new
 * version. If it is undefined, every local package gets the version.
 */
export function tomlLockSpans(
  text: string,
  format: ParsedFormat,
  siblings?: Sibling[],
): VersionSpan[] {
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
      "none of its entries is for a package whose version is written",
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

/** Normalises a package's name as Python does, so that `My_App` becomes `my-app`. */
function normalised(name = ""): string {
  return name.toLowerCase().replace(/[._-]+/g, "-");
}

function textFor(format: ParsedFormat): VersionSpan["textFor"] {
  return (facts) => {
    const version = format.render(facts);
    if (/^[\w.+-]+$/.test(version)) return version;
    throw new Refusal(
      `${quote(version)} is not a version that a lock file can hold`,
      "use the format short",
    );
  };
}
