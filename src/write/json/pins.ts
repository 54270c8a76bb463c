// Finds the pins in a JSON file. A pin is a dependency on another local package that is being
// written, such as `"@x/a": "^1.2.0"`. It gets that package's new version.

import { toByteString } from "../content.ts";
import type { VersionSpan } from "../span.ts";
import type { Sibling } from "../spec.ts";
import type { Dependency } from "./dependencies.ts";

/**
 * Returns a range without any leading `workspace:`, `^` or `~`, so `workspace:^1.2.0` is `1.2.0`.
 */
export function pinnedVersion(range: string): string {
  return range.replace(/^(workspace:)?[~^]?/, "");
}

/**
 * Finds the pins among `dependencies`, and returns where each one's version is in the file. A
 * dependency is a pin if it names one of `siblings`, the packages that are being written, and asks
 * for one of these versions:
 * - the current version of the package that it names;
 * - `ownVersion`, the current version of the package that has the dependency;
 * - 0.0.0.
 *
 * If both packages are at 1.2.0, then `^1.2.0` and `0.0.0` are pins, while `^1.0.0` and `>=1.2.0`
 * are left alone.
 */
export function pinsAmong(
  dependencies: Dependency[],
  siblings: Sibling[],
  ownVersion: unknown,
): VersionSpan[] {
  return dependencies.flatMap((dependency): VersionSpan[] => {
    const { version, format, keepsVersion, keepsPins } = siblingNamedBy(dependency, siblings) ?? {};
    const { keys, range, end } = dependency;
    const pinned = pinnedVersion(range);
    if (!format || keepsVersion || keepsPins) return [];
    if (!pinned || !["0.0.0", ownVersion, version].includes(pinned)) return [];
    return [{
      id: keys.join("."),
      start: end - pinned.length,
      end,
      format,
      textFor: (facts) => JSON.stringify(toByteString(format.render(facts))).slice(1, -1),
      isPin: true,
    }];
  });
}

export function siblingNamedBy(
  { registry, name }: Dependency,
  siblings: Sibling[],
): Sibling | undefined {
  return siblings.findLast((sibling) => sibling.name === name && sibling.registry === registry);
}
