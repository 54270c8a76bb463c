// The path of a write: the files, what they need, the version, and then all of them or none.

import { changeJudge } from "./changes/mod.ts";
import { toGitVsnError } from "./errors.ts";
import type { VersionInfo } from "./facts.ts";
import { checkOptions, type WriteOptions } from "./options/mod.ts";
import { requestFor } from "./request.ts";
import { formatOf, needsOfResult, resultOf } from "./resolve.ts";
import { findProjectToWrite, gatherFacts } from "./source/mod.ts";
import { findOutputFiles, needsOf, writeFiles } from "./write/mod.ts";
import type { Guard } from "./write/replace_file.ts";

/** The files of `--write`, and whether those that the config file declares are meant too. */
export interface FileChoice {
  named: readonly string[];
  declared: boolean;
}

/** What only the command needs. */
interface WriteHooks {
  everyFact?: boolean;
  guard?: Guard;
}

export async function resolveAndWrite(
  options: WriteOptions,
  { named, declared }: FileChoice,
  { everyFact, guard }: WriteHooks = {},
): Promise<VersionInfo> {
  try {
    const given = checkOptions(options, "version");
    const format = await formatOf(given);
    const project = declared ? await findProjectToWrite(given) : undefined;
    const files = await findOutputFiles(named, given, project);
    const request = requestFor(given, [
      ...needsOfResult(format, everyFact),
      ...await needsOf(files),
    ]);
    const facts = await gatherFacts(given, request, (found) => changeJudge(found, files), project);
    const result = resultOf(facts, format);
    await writeFiles(files, facts, given, guard);
    return result;
  } catch (error) {
    throw toGitVsnError(error);
  }
}
