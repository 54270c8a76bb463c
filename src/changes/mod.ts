// Is this change ours? One that only sets the version is no modification. This picks the files that
// may have one, and compare.ts, which is slow to load, compares each with the commit's copy.

import { nullIfExpected } from "../errors.ts";
import type { Repository } from "../git/repository.ts";
import type { Change } from "../git/work_tree.ts";
import { host } from "../host/mod.ts";
import { inside } from "../host/paths.ts";
import type { ChangeJudge } from "../repository/mod.ts";
import type { Project } from "../source/mod.ts";
import { encodingOf } from "../text/encoding.ts";
import { MAX_FILE_SIZE } from "../text/limits.ts";
import type { OutputFile } from "../write/output_file.ts";
import { allConfigs, packageFacts } from "./packages.ts";

const MAY_HOLD_A_VERSION = /@git-vsn|"version"\s*:/;

/** `files` are those that this call writes. */
export function changeJudge(project: Project, files: OutputFile[] = []): ChangeJudge {
  return async (repo: Repository, changes: Change[]) => {
    const configs = await allConfigs(project, repo);
    const isAnyNamed = files.length > 0 || configs.some(({ declared }) => declared.length);
    const suspects = [];
    for (const change of changes.filter(({ blobs }) => blobs)) {
      if (isAnyNamed || await mayHoldVersion(inside(repo.root!, change.path))) {
        suspects.push(change);
      }
    }
    if (suspects.length === 0) return changes;

    const { ownChanges } = await import("./compare.ts");
    const factsFor = packageFacts(project, repo, configs);
    const own = await ownChanges(repo, suspects, { files, configs, factsFor });
    return changes.filter((change) => !own.has(change));
  };
}

async function mayHoldVersion(file: string): Promise<boolean> {
  const bytes = await host.stat(file)
    .then((found) => found?.isFile && found.size <= MAX_FILE_SIZE ? host.readFile(file) : null)
    .catch(nullIfExpected);
  return bytes !== null &&
    MAY_HOLD_A_VERSION.test(new TextDecoder(encodingOf(bytes)).decode(bytes));
}
