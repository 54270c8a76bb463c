// Finds the tag, commit, date and other facts for the version in GIT_VSN, which is only a text.
// They are taken from the project's current commit, if the version belongs to that commit.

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
 * The formats whose output can show which commit a version belongs to. `short` is left out, because
 * it drops a tag's build metadata: `v1.2.0+a` and `v1.2.0+b` both give `1.2.0`.
 */
const TELLING_FORMATS = Object.keys(NAMED_FORMATS).filter((name) => name !== "short");
/**
 * Matches a pre-release word such as `rc.1`. In GIT_VSN, such a word probably comes from a tag that
 * this clone lacks, and was not chosen with `--pre`.
 */
const STAGE = /^(alpha|beta|rc|cr|preview|[abm])\W?(\d|$)/i;

/**
 * Adds what the repository or unpacked archive knows to `bare`, the facts that GIT_VSN's text gives
 * by itself. GIT_VSN must work without a repository, so a failure here only leaves facts unknown.
 */
export async function withFactsFromProject(
  bare: Facts,
  project: Project | null,
  request: Request,
  judgeFor?: JudgeFor,
): Promise<Findings> {
  const { version, source, branch } = bare;
  // Look for modified files only if GIT_VSN ends in `dirty`. That shows whether the cause is a
  // modified file or an unpushed commit.
  const judge = version!.endsWith("dirty") ? judgeFor : undefined;
  const sources = project?.source &&
    await readFactSources(project, request, judge).catch(nullIfExpected);
  for (const found of sources ?? []) {
    // The more closely GIT_VSN matches the commit's own version, the more facts it can take from
    // the commit. The closest kind of match is tried first.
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
  // An untagged commit's version must include the hash to count as a match, because many commits
  // may share a text such as `1.3.0-SNAPSHOT`. A tag's version needs no hash.
  return whole && (whole.parts!.label === null || text.includes(whole.sha!)) ? whole : null;
}

/**
 * Returns the facts of `factsOfCommit`, with the base tag and the distance from it. This applies if
 * GIT_VSN was made from the same commit and base, but with other flags. For example, `--bump` and
 * `--pre` can turn `1.3.0-pre+HASH` into `2.0.0-nightly+HASH`.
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
 * Returns the facts that do not depend on tags, such as the commit's date and branch, if GIT_VSN
 * has this commit's hash. This serves a version such as `1.3.0-rc.1+HASH` in a clone that lacks the
 * tag `v1.3.0-rc.1`.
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
 * Returns whether the version in GIT_VSN was probably built on this commit's base tag. It was if
 * its three numbers are those of the commit's own version. An untagged version with other numbers,
 * such as `2.0.0-pre`, may come from `--bump`, so it is accepted too. The exceptions are numbers
 * below the base's, and a repository with tags such as `app-1.9.0`, which `-t` could have made the
 * base.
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
 * Splits GIT_VSN's pre-release into the words from the base tag (`stage`), the word that git-vsn
 * added (`label`), and the count. After the tag `v1.3.0-rc.1`, `rc.1.pre.14` splits into `rc.1`,
 * `pre` and 14. Returns null if the words do not fit this commit.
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
