// `GIT_VSN` is the version. Where it names the commit at hand, that commit gives the other facts.

import { nullIfExpected } from "../errors.ts";
import type { Facts } from "../facts.ts";
import { NAMED_FORMATS } from "../format/named.ts";
import { factsBehind, stateOf } from "../format/recognise.ts";
import type { Settings } from "../options/mod.ts";
import type { Findings } from "../report/mod.ts";
import { type BuildVersion, prerelease } from "../rules/build_version.ts";
import { underOtherPrefix } from "../rules/doubts.ts";
import { compareCore } from "../rules/release.ts";
import { parseRelease } from "../rules/tag_grammar.ts";
import { findProject, type Project } from "./project.ts";
import { type Question, readProject, readRootMarker } from "./read_project.ts";

/** `short` drops a tag's own metadata, so it does not say enough. */
const TELLING_FORMATS = Object.keys(NAMED_FORMATS).filter((name) => name !== "short");
/** Words that are more likely a tag's, which this clone lacks, than a label from `--pre`. */
const STAGE = /^(alpha|beta|rc|cr|preview|[abm])\W?(\d|$)/i;

/** The variable needs no repository, so whatever goes wrong here only leaves facts unknown. */
export async function withFactsAtHand(
  bare: Facts,
  given: Settings,
  question: Question,
  project?: Project,
): Promise<Findings> {
  const sources = await askAround(bare, given, question, project).catch(nullIfExpected);
  for (const found of sources ?? []) {
    const facts = completed(bare, found);
    if (!facts) continue;
    const { version, source, branch } = bare;
    const factsFrom = "file" in found ? found.file : "the repository, whose commit it names";
    return {
      kind: "variable",
      facts: { ...facts, version, source, branch: branch ?? facts.branch },
      factsFrom,
    };
  }
  return { kind: "variable", facts: bare };
}

async function askAround(
  { version }: Facts,
  given: Settings,
  question: Question,
  project?: Project,
): Promise<Findings[]> {
  project ??= await findProject(given);
  // The files matter only to say why a version is dirty.
  const rev = project.settings.rev ?? (version!.endsWith("dirty") ? undefined : "HEAD");
  const found = await readProject({ ...project, settings: { ...project.settings, rev } }, {
    ...question,
    needs: new Set([...question.needs, "tag", "distance"]),
  });
  return found.kind === "repository" && found.hasMarkers
    ? [found, await readRootMarker(project)]
    : [found];
}

function completed(bare: Facts, found: Findings): Facts | null {
  const text = bare.version!;
  const isSure = found.kind !== "repository" || !found.span.isCutOff;
  const whole = isSure ? factsBehind(text, found.facts, TELLING_FORMATS) : null;
  // With no hash, only a tag's version names one commit.
  if (whole && (whole.parts!.label === null || text.includes(whole.sha!))) return whole;

  const { parts, sha } = bare;
  const { commit, commitDate, commits, branch, modified, unpushed } = found.facts;
  if (!parts || !sha || !commit?.startsWith(sha)) return null;
  const isDirty = parts.mark === "dirty";
  const state = isDirty && found.facts.dirty ? { modified, unpushed } : stateOf(isDirty);
  const ofCommit = {
    ...bare,
    ...parts.mark === "broken" ? {} : state,
    commit,
    commitDate,
    commits,
    branch,
  };
  const relabelled = isSure && hasSameBase(parts, found) ? withLabel(parts, found.facts) : null;
  if (!relabelled) return ofCommit;
  const { tag, tagVersion, distance, rivalTag } = found.facts;
  const isSameNumber = compareCore(parts, found.facts.parts!) === 0;
  return {
    ...ofCommit,
    parts: relabelled,
    tag,
    tagVersion,
    distance,
    rivalTag: isSameNumber ? rivalTag : null,
  };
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
  const pre = compareCore(parts, own!) === 0 ? own!.pre : [];
  if (!pre.every((word, i) => words[i] === word)) return null;
  const added = words.slice(pre.length);
  const count = added.length > 1 && added.at(-1) === String(distance) ? Number(added.pop()) : null;
  const label = added.join(".");
  const isLabel = parts.label === null
    ? label === own!.label || (label !== "" && !STAGE.test(label))
    : label === parts.label;
  return isLabel ? { ...parts, pre, label, count } : null;
}
