// Detects a changelog that gets the same release twice, as when a release whose commit is already
// merged is run again without `--no-commit`.

import { pathsOf } from "./listed.ts";
import { bytesOf, isLock, linesWithVersion, versionPattern } from "./own_files.ts";
import { type Plan, taggingCommand } from "./plan.ts";
import type { Concern } from "./stop.ts";

/**
 * Returns a concern for each listed file among `paths` whose committed text already had the
 * release, and that has gained it again. With `evenUncommitted`, a line that the user had typed
 * counts too.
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
    const heading = typed ?? before[0];
    // A heading that was replaced, as when it gets its date, was waiting for this release.
    if (!heading || !after.includes(heading) || after.length <= before.length) continue;
    if (typed ? !evenUncommitted : !isReleaseHeading(plan, heading, before, after)) continue;
    const problem = `${path} already named ${draft.version}, and the release has added it again`;
    const remedy = typed
      ? "remove the earlier text from the file"
      : `if HEAD already has the release, tag it with ${taggingCommand(plan)}`;
    concerns.push({ message: `${problem}; ${remedy}`, stops: true });
  }
  return concerns;
}

/**
 * Tells a committed release from a line such as "Update lib to 1.3.0". The sign is that the declared
 * files have the version too. If none is declared, it is that a new line starts with the same words.
 */
function isReleaseHeading(
  { draft }: Plan,
  line: string,
  before: string[],
  after: string[],
): boolean {
  if (draft.files.length) return draft.changed.size === 0;
  const opening = (text: string): string | undefined => text.split(versionPattern(draft))[0];
  const count = (lines: string[]): number =>
    lines.filter((other) => opening(other) === opening(line)).length;
  return count(after) > count(before);
}
