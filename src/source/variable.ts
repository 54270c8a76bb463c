// Adds facts to the version in GIT_VSN. If that version belongs to the project's current commit,
// the commit supplies the facts that the text lacks.

import { nullIfExpected } from "../errors.ts";
import { type Facts, stateOf } from "../facts.ts";
import { NAMED_FORMATS } from "../format/named.ts";
import { factsBehind } from "../format/recognise.ts";
import type { Findings } from "../report/mod.ts";
import type { Request } from "../repository/request.ts";
import { type BuildVersion, prerelease } from "../rules/build_version.ts";
import { underOtherPrefix } from "../rules/doubts.ts";
import { compareCore } from "../rules/release.ts";
import { parseRelease } from "../rules/tag_grammar.ts";
import type { JudgeFor, Project } from "./project.ts";
import { readProject, readRootVsnFile } from "./read_project.ts";

/**
 * The formats that identify a commit. `short` does not, because it drops a tag's build metadata.
 */
const TELLING_FORMATS = Object.keys(NAMED_FORMATS).filter((name) => name !== "short");
/**
 * Matches a pre-release word such as `rc.1`. In GIT_VSN, such a word probably comes from a tag that
 * this clone lacks, and was not chosen with `--pre`.
 */
const STAGE = /^(alpha|beta|rc|cr|preview|[abm])\W?(\d|$)/i;

/**
 * Completes GIT_VSN's facts from the project. GIT_VSN must work without a repository, so a failure
 * here only leaves facts unknown.
 */
export async function withFactsFromProject(
  bare: Facts,
  project: Project | null,
  request: Request,
  judgeFor?: JudgeFor,
): Promise<Findings> {
  const { version, source, branch } = bare;
  // Modified files are looked at only to tell why a dirty version is dirty.
  const judge = version!.endsWith("dirty") ? judgeFor : undefined;
  const sources = project?.source &&
    await readFactSources(project, request, judge).catch(nullIfExpected);
  for (const found of sources ?? []) {
    // These three are tried in order, from the one that takes the most facts from the commit to the
    // one that takes the fewest.
    const facts = everyFact(bare, found) ?? factsOfBase(bare, found) ?? factsOfCommit(bare, found);
    if (!facts) continue;
    const factsFrom = "file" in found ? found.file : "the repository, whose commit it names";
    return {
      kind: "variable",
      facts: { ...facts, version, source, branch: branch ?? facts.branch },
      factsFrom,
    };
  }
  return { kind: "variable", facts: bare };
}

async function readFactSources(
  project: Project,
  request: Request,
  judgeFor?: JudgeFor,
): Promise<Findings[]> {
  const toCompare = { ...request, failsWithoutBase: true, distance: true };
  const found = await readProject(project, toCompare, judgeFor);
  return found.kind === "repository" && found.hasVsnFiles
    ? [found, await readRootVsnFile(project)]
    : [found];
}

/**
 * Returns all the commit's facts, if GIT_VSN is that commit's own version in some format, such as
 * `1.3.0.dev14+gH`.
 */
function everyFact(bare: Facts, found: Findings): Facts | null {
  const text = bare.version!;
  const whole = isCutOff(found) ? null : factsBehind(text, found.facts, TELLING_FORMATS);
  // A text with no hash identifies one commit only if it is a tag's version.
  return whole && (whole.parts!.label === null || text.includes(whole.sha!)) ? whole : null;
}

/**
 * Returns the commit's facts, base and distance, if GIT_VSN was made from the same tag with other
 * flags, as `2.0.0-nightly+H` may be.
 */
function factsOfBase(bare: Facts, found: Findings): Facts | null {
  const ofCommit = factsOfCommit(bare, found);
  if (!ofCommit || isCutOff(found) || !hasSameBase(bare.parts!, found)) return null;
  const parts = withLabel(bare.parts!, found.facts);
  if (!parts) return null;
  const { tag, tagVersion, distance, rivalTag } = found.facts;
  const isSameNumber = compareCore(parts, found.facts.parts!) === 0;
  return {
    ...ofCommit,
    parts,
    tag,
    tagVersion,
    distance,
    rivalTag: isSameNumber ? rivalTag : null,
  };
}

/**
 * Returns only the facts that follow from the hash. This is for a version such as `1.3.0-rc.1+H`,
 * whose tag this clone lacks.
 */
function factsOfCommit(bare: Facts, { facts }: Findings): Facts | null {
  const { parts, sha } = bare;
  const { commit, commitDate, commits, branch, modified, unpushed } = facts;
  if (!parts || !sha || !commit?.startsWith(sha)) return null;
  const isDirty = parts.suffix === "dirty";
  const state = isDirty && facts.dirty ? { modified, unpushed } : stateOf(isDirty);
  return {
    ...bare,
    ...parts.suffix === "broken" ? {} : state,
    commit,
    commitDate,
    commits,
    branch,
  };
}

/**
 * Returns whether a shallow clone lacks commits since the base, so that the base and distance may
 * be wrong.
 */
function isCutOff(found: Findings): boolean {
  return found.kind === "repository" && found.measured.isCutOff;
}

/**
 * Returns whether GIT_VSN was probably made from this commit's base tag. It was if it has the same
 * three numbers as the commit's version. A development version with other numbers may come from
 * `--bump`, and is accepted too, unless tags with another prefix could have been its base.
 */
function hasSameBase(parts: BuildVersion, found: Findings): boolean {
  const { parts: own, tagVersion } = found.facts;
  if (!own) return false;
  if (compareCore(parts, own) === 0) return true;
  const base = parseRelease(tagVersion ?? "");
  const skipped = found.kind === "repository" ? found.search.tags.skipped : [];
  return parts.label !== null && (!base || compareCore(parts, base) >= 0) &&
    !skipped.some(({ name }) => underOtherPrefix(name));
}

/**
 * Splits GIT_VSN's pre-release with the help of the commit's facts. `rc.1.pre.14` becomes the tag's
 * stage `rc.1`, git-vsn's label `pre`, and the count 14.
 */
function withLabel(parts: BuildVersion, { parts: own, distance }: Facts): BuildVersion | null {
  if (own!.label === null) return null;
  const words = prerelease(parts).split(".").filter(Boolean);
  const stage = compareCore(parts, own!) === 0 ? own!.stage : [];
  if (!stage.every((word, i) => words[i] === word)) return null;
  const added = words.slice(stage.length);
  const count = added.length > 1 && added.at(-1) === String(distance) ? Number(added.pop()) : null;
  const label = added.join(".");
  const isLabel = parts.label === null
    ? label === own!.label || (label !== "" && !STAGE.test(label))
    : label === parts.label;
  return isLabel ? { ...parts, stage, label, count } : null;
}
