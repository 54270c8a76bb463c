// Detects a changelog that gets the same release twice, as when a release whose commit is already
// merged is run again without `--no-commit`.

import { pathsOf } from "./listed.ts";
import { bytesOf, isLock, linesWithVersion, versionPattern } from "./own_files.ts";
import { type Plan, taggingCommand } from "./plan.ts";
import type { Concern } from "./stop.ts";

/**
 * Returns a concern for each listed file among `paths` whose committed text already had the
 * release, and that has gained it again. With `evenUncommitted`, a line that the user had typed
 * counts too. A committed line counts only if the declared files already had the version as well.
 */
export async function doubledAmong(
  plan: Plan,
  paths: string[],
  { evenUncommitted = false } = {},
): Promise<Concern[]> {
  const { draft, listed, atStart } = plan;
  const declared = new Set(pathsOf(draft.files));
  const watched = paths.filter((path) => listed.has(path) && !declared.has(path) && !isLock(path));
  await draft.start.load(watched);
  const concerns = [];
  for (const path of watched) {
    const committed = linesWithVersion(draft, await draft.start.read(path));
    const copy = atStart.copies.get(path);
    const before = copy === undefined ? committed : linesWithVersion(draft, copy && copy.bytes);
    const after = linesWithVersion(draft, await bytesOf(draft, path));
    const typed = before.find((line) => !committed.includes(line));
    // A typed heading that was replaced, as when it gets its date, was waiting for this release.
    const isDoubled = typed
      ? evenUncommitted && after.includes(typed) && after.length > before.length
      : draft.changed.size === 0 && hasRepeatedHeading(plan, before, after);
    if (!isDoubled) continue;
    const problem = `${path} already named ${draft.version}, and the release has added it again`;
    const remedy = typed
      ? "remove the earlier text from the file"
      : `if HEAD already has the release, tag it with ${taggingCommand(plan)}`;
    concerns.push({ message: `${problem}; ${remedy}`, stops: true });
  }
  return concerns;
}

/**
 * Returns whether a line that was there `before` is still there, and a new line starts like it. So a
 * second "## 1.3.0" counts, but a first one below "Update lib to 1.3.0" does not.
 */
function hasRepeatedHeading({ draft }: Plan, before: string[], after: string[]): boolean {
  const version = versionPattern(draft);
  // The words before the version are compared without a date's digits, and without `[` or `v`.
  const opening = (line: string): string =>
    line.slice(0, line.search(version)).replace(/\d|[\s[v]+$/g, "");
  const count = (lines: string[], line: string): number =>
    lines.filter((other) => opening(other) === opening(line)).length;
  return before.some((line) => after.includes(line) && count(after, line) > count(before, line));
}
