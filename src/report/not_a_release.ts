// Enforces `--require-release`.

import { few, GitVsnError, quote } from "../errors.ts";
import { familyInReach } from "../rules/families.ts";
import type { TagFilter } from "../rules/tags.ts";
import type { Findings } from "./findings.ts";
import { howToCount, isOtherPackage, OR_CONFIG, whySkipped } from "./remedies.ts";

export function checkRelease(found: Findings, filter: TagFilter): void {
  const fault = releaseFault(found, filter);
  if (!fault) return;
  throw new GitVsnError("not_a_release", `Cannot release ${quote(found.facts.version)}: ${fault}`);
}

function releaseFault(found: Findings, filter: TagFilter): string | null {
  const { parts, tag, commit } = found.facts;
  if (!parts) return "it is not a version number; use one such as 1.2.3";
  if (parts.label === null) return parts.mark && `it is ${parts.mark}, ${whyMarked(found)}`;
  const own = "skipped" in found ? found.skipped.passed.filter((tag) => tag.commit === commit) : [];
  const countable = own.filter((tag) => howToCount(tag, filter) && !isOtherPackage(tag, filter));
  const skipped = found.kind === "repository"
    ? familyInReach(countable, found.search.tagName)[0]?.tag
    : countable[0];
  if (skipped) {
    return `its tag ${skipped.name} was skipped (${whySkipped(skipped.reason, filter)}); ` +
      howToCount(skipped, filter) + OR_CONFIG;
  }
  const what = own.length
    ? `tagged ${own[0].name}, which is no version of this project`
    : "not tagged";
  return `the commit is ${what}${tag ? ` (it comes after ${tag})` : ""}; tag a release first`;
}

function whyMarked(found: Findings): string {
  if (found.kind !== "repository") {
    const from = found.kind === "variable" ? "GIT_VSN" : "the archive";
    return `as ${from} says; make ${from} again from a commit that is clean and pushed`;
  }
  const { files, push } = found;
  if (files.state === "broken") {
    return `as git cannot tell whether files are modified (${files.reason}); see git status`;
  }
  return [
    ...files.state === "modified"
      ? [
        `as tracked files are modified (${
          few(files.paths)
        }); restore them, or commit them and tag that commit`,
      ]
      : [],
    ...push === "unpushed" ? ["as the commit is unpushed; push it, or pass --allow-unpushed"] : [],
  ].join("; and ");
}
