// Finds the pins in a JSON file. A pin is a dependency on another local package that is being
// written, such as `"@x/a": "^1.2.0"`. It gets that package's new version.

import { toByteString } from "../content.ts";
import type { VersionSpan } from "../span.ts";
import type { Sibling } from "../spec.ts";
import type { Dependency } from "./dependencies.ts";

/**
 * Captures the version that a dependency asks for, without any leading `workspace:`, `^` or `~`.
 * For `workspace:^1.2.0`, it captures `1.2.0`.
 */
const PIN = /^(?:workspace:)?[~^]?(.*)$/;

/**
 * Returns a span for each dependency that must get a new version, because it names a package that
 * is being written (one of `siblings`). The dependency must now ask for that package's current
 * version, for the depending package's `ownVersion`, or for 0.0.0. Any other range is left alone.
 */
export function pinsAmong(
  dependencies: Dependency[],
  siblings: Sibling[],
  ownVersion: unknown,
): VersionSpan[] {
  return dependencies.flatMap((dependency): VersionSpan[] => {
    const { version, format } = siblingNamedBy(dependency, siblings) ?? {};
    const { keys, range, end } = dependency;
    const pinned = PIN.exec(range)?.[1];
    if (!format || !pinned || !["0.0.0", ownVersion, version].includes(pinned)) return [];
    return [{
      id: keys.join("."),
      start: end - pinned.length,
      end,
      format,
      textFor: (facts) => JSON.stringify(toByteString(format.render(facts))).slice(1, -1),
      isNpmPin: !["imports", "scopes"].includes(keys[0]),
    }];
  });
}

export function siblingNamedBy(
  { registry, name }: Dependency,
  siblings: Sibling[],
): Sibling | undefined {
  return siblings.findLast((sibling) => sibling.name === name && sibling.registry === registry);
}
