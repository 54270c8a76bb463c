// Finds the versions of the project's own packages in npm's lock file, and the versions in their
// dependencies on each other.

import type { ParsedFormat } from "../../format/mod.ts";
import type { JsonObject } from "../../text/jsonc.ts";
import { npmDependencies, npmLists, objectAt } from "../json/dependencies.ts";
import { pinsAmong } from "../json/pins.ts";
import { versionAt } from "../json/version.ts";
import type { VersionSpan } from "../span.ts";
import type { Sibling } from "../spec.ts";

/**
 * Returns the version spans of npm's lock file. Each package's entry gets the version that its
 * `package.json` gets. If no `package.json` is written, only the root's entry gets the version.
 */
export function npmLockSpans(
  text: string,
  json: JsonObject,
  format: ParsedFormat,
  siblings: Sibling[],
): VersionSpan[] {
  const packages = objectAt(json, ["packages"]);
  const listed = siblings.flatMap((sibling) => {
    const folder = sibling.folders!.find((folder) =>
      folder === "" || Object.hasOwn(packages, folder)
    );
    return folder === undefined ? [] : [{ ...sibling, folder }];
  });
  const root = { name: "", version: undefined, folder: "", folders: [""], format };
  const entries: (Sibling & { folder: string })[] = listed.length ? listed : [root];
  return entries.flatMap(({ name = "", folder, folders, format, keepsVersion }) => {
    const entry = ["packages", folder];
    // With `lockfileVersion` 1 or 2, a workspace member's dependencies are listed under
    // `dependencies.NAME.requires`, so that list is written too.
    const isLinked = objectAt(json, ["dependencies", name]).version === `file:${folder}`;
    const lists = [...npmLists(entry), ...isLinked ? [["dependencies", name, "requires"]] : []];
    const versions = keepsVersion ? [] : folder === "" ? [[], entry] : [entry];
    const ownVersion = keepsVersion ? null : objectAt(json, entry).version;
    const spans = [
      ...versions.flatMap((path) => versionAt(text, json, path, format)),
      ...pinsAmong(npmDependencies(json, lists, name), siblings, ownVersion),
    ];
    // If a package has moved, the lock file may list it under its old folder. Each id names the
    // current folder all the same, because `--undo` uses the id to find the same value in the
    // committed copy of the file.
    const current = (): string => `packages.${folders![0]}.`;
    return spans.map((span) => ({ ...span, id: span.id.replace(`packages.${folder}.`, current) }));
  });
}
