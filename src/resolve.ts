// The whole path of a version: options -> request -> source -> facts -> format.

import { GitVsnError, toGitVsnError } from "./errors.ts";
import { type Facts, INFO_NEEDS, type Need, toInfo, type VersionInfo } from "./facts.ts";
import type { ParsedFormat } from "./format/mod.ts";
import { checkOptions, type GivenOptions, type WriteOptions } from "./options/mod.ts";
import { requestFor } from "./repository/request.ts";
import { gatherFacts, type JudgeFor } from "./source/mod.ts";

/** A clean tree does not even load the judge. */
const judgeFor: JudgeFor = (project, request) => async (repo, changes) =>
  (await import("./changes/mod.ts")).changeJudge(project, request)(repo, changes);

/** With `everyFact`, it also gathers those that the version's text does not need. */
export async function resolve(options: WriteOptions, everyFact = false): Promise<VersionInfo> {
  try {
    const given = checkOptions(options, "version");
    if (given.check || given.undo) {
      throw new GitVsnError(
        "usage",
        `Cannot use --${given.undo ? "undo" : "check"} alone: add it to write, or to --write FILE`,
      );
    }
    const format = await formatOf(given);
    const needs = format || everyFact ? needsOfResult(format, everyFact) : undefined;
    return resultOf(await gatherFacts(given, requestFor(given, needs), judgeFor), format);
  } catch (error) {
    throw toGitVsnError(error);
  }
}

/** Null for the default, which a plain call prints without loading the formats. */
export async function formatOf({ format }: GivenOptions): Promise<ParsedFormat | null> {
  return format === undefined ? null : (await import("./format/mod.ts")).parseFormat(format);
}

export function needsOfResult(format: ParsedFormat | null, everyFact = false): Need[] {
  return [...format?.needs ?? ["version"], ...everyFact ? INFO_NEEDS : []];
}

export function resultOf(facts: Facts, format: ParsedFormat | null): VersionInfo {
  return toInfo(facts, format ? format.render(facts) : facts.version!);
}
