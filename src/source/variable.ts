// `GIT_VSN` is the version. Where it names the commit at hand, that commit gives the other facts.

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

/** `short` drops a tag's own metadata, so it does not say enough. */
const TELLING_FORMATS = Object.keys(NAMED_FORMATS).filter((name) => name !== "short");
/** Words that are more likely a tag's, which this clone lacks, than a label from `--pre`. */
const STAGE = /^(alpha|beta|rc|cr|preview|[abm])\W?(\d|$)/i;

/** The variable needs no repository, so a failure here only leaves facts unknown. */
export async function withFactsFromProject(
  bare: Facts,
  project: Project | null,
  request: Request,
  judgeFor?: JudgeFor,
): Promise<Findings> {
  const { version, source, branch } = bare;
  // The files matter only to say why a version is dirty.
  const judge = version!.endsWith("dirty") ? judgeFor : undefined;
  const sources = project?.source &&
    await readFactSources(project, request, judge).catch(nullIfExpected);
  for (const found of sources ?? []) {
    // From the most trust to the least.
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

/** `1.3.0.dev14+gH`: the text is the commit's own version, in some format. */
function everyFact(bare: Facts, found: Findings): Facts | null {
  const text = bare.version!;
  const whole = isCutOff(found) ? null : factsBehind(text, found.facts, TELLING_FORMATS);
  // With no hash, only a tag's version names one commit.
  return whole && (whole.parts!.label === null || text.includes(whole.sha!)) ? whole : null;
}

/** `2.0.0-nightly+H`: other flags made it, from the same tag, so the distance holds too. */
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

/** `1.3.0-rc.1+H`, from a tag that this clone lacks: only the hash is known to be the commit's. */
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

/** A shallow clone may then have the wrong base and distance. */
function isCutOff(found: Findings): boolean {
  return found.kind === "repository" && found.span.isCutOff;
}

/** Other flags may have led to another number. That matters if they could have chosen other tags. */
function hasSameBase(parts: BuildVersion, found: Findings): boolean {
  const { parts: own, tagVersion } = found.facts;
  if (!own) return false;
  if (compareCore(parts, own) === 0) return true;
  const base = parseRelease(tagVersion ?? "");
  const skipped = found.kind === "repository" ? found.search.tags.skipped : [];
  return parts.label !== null && (!base || compareCore(parts, base) >= 0) &&
    !skipped.some(({ name }) => underOtherPrefix(name));
}

/** Tells the base's own pre-release from the label and the count, which the text alone cannot. */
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
