// The whole path of a version: options -> source -> facts -> format -> files.

import { toGitVsnError } from "./errors.ts";
import { type Need, toInfo, type VersionInfo } from "./facts.ts";
import type { VersionOptions } from "./options/mod.ts";
import { settle } from "./options/mod.ts";
import { gatherFacts } from "./source/mod.ts";

export interface Job {
  /** Gathers the facts that the version's text does not need, too. */
  everyFact?: boolean;
  write?: readonly string[];
}

export async function resolve(options: VersionOptions, job: Job): Promise<VersionInfo> {
  try {
    const settings = settle(options, "version");
    const format = settings.format === undefined
      ? null
      : (await import("./format/mod.ts")).parseFormat(settings.format);
    const writer = job.write && (await import("./write/mod.ts"));
    const targets = await writer?.findTargets(job.write!, settings);

    const needs = new Set<Need>([...format?.needs ?? ["tag" as const], ...targets?.needs ?? []]);
    if (job.everyFact) needs.add("distance").add("commitDate");
    const { facts } = await gatherFacts(settings, { needs, isOwnChange: targets?.isOwnChange });

    const info = toInfo(facts, format ? format.render(facts) : facts.version!);
    await targets?.write(facts);
    return info;
  } catch (error) {
    throw toGitVsnError(error);
  }
}
