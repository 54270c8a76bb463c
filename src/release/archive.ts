// Builds a release's archive.

import { archiveWith } from "../archive/create.ts";
import { treeOf } from "../archive/submodules.ts";
import { asAnyClone } from "../git/archive.ts";
import type { Draft } from "./draft.ts";

/** Throws if the archive would need a submodule that is not checked out. */
export async function checkSubmodules({ project, start }: Draft): Promise<void> {
  await treeOf(asAnyClone(project.repo), start.commit, true);
}

/**
 * Archives the release's tag into the file `output`. `branch` is the full name of its branch, or
 * null on a detached `HEAD`.
 */
export async function writeReleaseArchive(
  { project, tag }: Draft,
  branch: string | null,
  output: string,
  signal: AbortSignal,
): Promise<void> {
  const { onWarning } = project.settings;
  const asReleased = { requireRelease: true, allowUnpushed: true, submodules: true };
  const given = {
    ...asReleased,
    rev: branch ?? "HEAD",
    output,
    onWarning,
    isReleaseScript: true,
    signal,
  };
  await archiveWith(given, { releaseTag: `refs/tags/${tag}` });
}
