// Asks a project's repository or export for its facts.

import { GitVsnError, nullIfExpected } from "../errors.ts";
import { type MarkerFindings, readExport } from "../export/mod.ts";
import { MARKER, STORED_FACTS } from "../export/names.ts";
import { blamePartialClone, type Repository } from "../git/repository.ts";
import { together } from "../git/run.ts";
import { tracks } from "../git/work_tree.ts";
import { host } from "../host/mod.ts";
import { inside } from "../host/paths.ts";
import type { Settings } from "../options/mod.ts";
import type { Findings } from "../report/mod.ts";
import { type ChangeFilter, readRepository, type Request } from "../repository/mod.ts";
import type { OutputFile } from "../write/output_file.ts";
import type { Project } from "./project.ts";

export interface Question extends Pick<Request, "needs" | "asked"> {
  /** The files that the call is about to write. */
  files?: OutputFile[];
}

export async function readProject(project: Project, question: Question): Promise<Findings> {
  const { source, settings } = project;
  if ("file" in source) return readExport(source, settings);
  const hasMarkers = await tracksMarkers(source);
  const usersChanges = changeFilter(project, question.files);
  const [found, isConfigUntracked] = await together([
    readRepository(source, settings, { ...question, usersChanges }).catch((error) => {
      if (hasMarkers && error instanceof GitVsnError && error.code === "no_commits") return null;
      return blamePartialClone(source, error);
    }),
    isInUntrackedFolder(source, settings),
  ]);
  // A packager has committed an unpacked archive. `--fallback` is no tag.
  if (!found || (hasMarkers && found.facts.tag === null)) {
    return { ...await readRootMarker(project), mayHideTag: source.isShallow };
  }
  return { ...found, hasMarkers, isConfigUntracked };
}

export async function readRootMarker({ top, settings }: Project): Promise<MarkerFindings> {
  return (await import("../export/marker.ts")).readMarker(top, settings);
}

/** Leaves out the changes that only set the version. A clean tree does not even load the rules. */
export function changeFilter(project: Project, files: OutputFile[] = []): ChangeFilter {
  return async (repo, changes) =>
    (await import("./own_changes.ts")).usersChanges({ project, repo, files }, changes);
}

/** Whether git tracks both of an archive's files at the root. */
async function tracksMarkers(repo: Repository): Promise<boolean> {
  if (!repo.root) return false;
  for (const file of [STORED_FACTS, MARKER].map((name) => inside(repo.root!, name))) {
    if (!(await host.stat(file))?.isFile || !await tracks(repo, file)) return false;
  }
  return true;
}

/** Such a config file is likely another project's. One whose `path` is in the commit is not. */
async function isInUntrackedFolder(repo: Repository, settings: Settings): Promise<boolean> {
  const { configFile: config } = settings;
  if (!config || !repo.root || config.dir === repo.root || config.options.path) return false;
  // A damaged index is reported by the mark.
  return await tracks(repo, config.dir).catch(nullIfExpected) === false;
}
