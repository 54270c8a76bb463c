// Finds the versions and pins of the project's own packages in the lock files of npm and Bun. Both
// keep a copy of each local `package.json`, under the name of its folder.

import type { ParsedFormat } from "../../format/mod.ts";
import type { JsonObject } from "../../text/jsonc.ts";
import { npmDependencies, npmLists, objectAt } from "../json/dependencies.ts";
import { pinsAmong } from "../json/pins.ts";
import { versionAt } from "../json/version.ts";
import type { VersionSpan } from "../span.ts";
import type { Sibling } from "../spec.ts";

/** A package that the write affects, with the folder under which the lock file lists it. */
type Listed = Sibling & { folder: string };

/**
 * Returns the places to write in npm's lock file. Each package's entry gets the version that its
 * `package.json` gets. If no `package.json` is written, only the root's entry gets the version.
 */
export function npmLockSpans(
  text: string,
  json: JsonObject,
  format: ParsedFormat,
  siblings: Sibling[],
): VersionSpan[] {
  const listed = listedUnder("packages", json, siblings);
  const root = { name: "", version: undefined, folder: "", folders: [""], format };
  return (listed.length ? listed : [root]).flatMap((own) => {
    const { name = "", folder } = own;
    const entry = ["packages", folder];
    // Up to `lockfileVersion` 2, the lock file lists a member's dependencies a second time.
    const isLinked = objectAt(json, ["dependencies", name]).version === `file:${folder}`;
    const lists = [...npmLists(entry), ...isLinked ? [["dependencies", name, "requires"]] : []];
    const versions = folder === "" ? [[], entry] : [entry];
    return spansOf(own, { entry, versions, lists }, text, json, siblings);
  });
}

/** Returns the places to write in `bun.lock`, which has each member's version but not the root's. */
export function bunLockSpans(text: string, json: JsonObject, siblings: Sibling[]): VersionSpan[] {
  return listedUnder("workspaces", json, siblings).flatMap((own) => {
    const entry = ["workspaces", own.folder];
    const versions = own.folder === "" ? [] : [entry];
    return spansOf(own, { entry, versions, lists: npmLists(entry) }, text, json, siblings);
  });
}

function listedUnder(key: string, json: JsonObject, siblings: Sibling[]): Listed[] {
  const packages = objectAt(json, [key]);
  return siblings.flatMap((sibling) => {
    const folder = sibling.folders!.find((folder) =>
      folder === "" || Object.hasOwn(packages, folder)
    );
    return folder === undefined ? [] : [{ ...sibling, folder }];
  });
}

/** Says where a lock file records one package. Each place is a path of JSON keys. */
interface Places {
  /** The package's own entry, such as `["packages", "lib"]`. */
  entry: string[];
  /** The objects whose "version" is the package's. */
  versions: string[][];
  /** The objects that list the package's dependencies. */
  lists: string[][];
}

function spansOf(
  { name = "", version, folder, folders, format, keepsVersion }: Listed,
  { entry, versions, lists }: Places,
  text: string,
  json: JsonObject,
  siblings: Sibling[],
): VersionSpan[] {
  const ownVersion = keepsVersion ? null : objectAt(json, entry).version ?? version;
  const spans = [
    ...keepsVersion ? [] : versions.flatMap((path) => versionAt(text, json, path, format)),
    ...pinsAmong(npmDependencies(json, lists, name), siblings, ownVersion),
  ];
  // After `git mv old new`, the id `packages.old.version` becomes `packages.new.version`, so that
  // `--undo` finds the same id in the committed lock file and in the one on the disk.
  const current = (): string => `${entry[0]}.${folders![0]}.`;
  return spans.map((span) => ({ ...span, id: span.id.replace(`${entry[0]}.${folder}.`, current) }));
}
