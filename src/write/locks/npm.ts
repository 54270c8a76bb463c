// Finds the versions and pins of the project's own packages in npm's lock file.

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
    // Up to `lockfileVersion` 2, the lock file lists a member's dependencies a second time.
    const isLinked = objectAt(json, ["dependencies", name]).version === `file:${folder}`;
    const lists = [...npmLists(entry), ...isLinked ? [["dependencies", name, "requires"]] : []];
    const versions = keepsVersion ? [] : folder === "" ? [[], entry] : [entry];
    const ownVersion = keepsVersion ? null : objectAt(json, entry).version;
    const spans = [
      ...versions.flatMap((path) => versionAt(text, json, path, format)),
      ...pinsAmong(npmDependencies(json, lists, name), siblings, ownVersion),
    ];
    // The ids name the package's current folder, so that `--undo` can pair a moved package's spans.
    const current = (): string => `packages.${folders![0]}.`;
    return spans.map((span) => ({ ...span, id: span.id.replace(`packages.${folder}.`, current) }));
  });
}
