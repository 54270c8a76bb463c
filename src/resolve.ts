// The whole path of a version: options -> source -> facts -> format -> files.

import { GitVsnError, toGitVsnError } from "./errors.ts";
import { type Need, toInfo, type VersionInfo } from "./facts.ts";
import { settle, withConfig, type WriteOptions } from "./options/mod.ts";
import { findProjectToWrite, gatherFacts } from "./source/mod.ts";
import type { Guard } from "./write/replace_file.ts";

export interface Job {
  /** Gathers the facts that the version's text does not need, too. */
  everyFact?: boolean;
  write?: readonly string[];
  /** Writes the files that the config file declares. */
  writesDeclared?: boolean;
  guard?: Guard;
}

export async function resolve(options: WriteOptions, job: Job): Promise<VersionInfo> {
  try {
    const settings = settle(options, "version");
    const writer = job.write || job.writesDeclared ? await import("./write/mod.ts") : null;
    if (settings.check && !writer) {
      throw new GitVsnError(
        "usage",
        "Cannot use --check alone: add it to write, or to --write FILE",
      );
    }
    const format = settings.format === undefined
      ? null
      : (await import("./format/mod.ts")).parseFormat(settings.format);
    const place = job.writesDeclared ? await findProjectToWrite(settings) : undefined;
    const files = await writer?.findOutputFiles(job.write ?? [], settings, place);

    const needs = new Set<Need>(await writer?.needsOf(files!));
    for (const need of format?.needs ?? ["tag" as const]) needs.add(need);
    if (job.everyFact) needs.add("distance").add("commitDate");
    // A config file that has been read also says which label GIT_VSN has.
    const known = place?.config ? withConfig(settings.given, place.config) : settings;
    const facts = await gatherFacts(known, { needs, files }, place?.project);

    const info = toInfo(facts, format ? format.render(facts) : facts.version!);
    await writer?.writeFiles(files!, facts, settings, job.guard);
    return info;
  } catch (error) {
    throw toGitVsnError(error);
  }
}
