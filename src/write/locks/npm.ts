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
