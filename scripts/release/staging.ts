// Stages the release's files in the user's index, as `git add` does.

import {
  addFiles,
  type ChangedFile,
  changedFiles,
  setEntries,
  stagedSince,
} from "../../src/git/releasing/index.ts";
import { pathsOf } from "./files.ts";
import type { Plan } from "./plan.ts";
import { waitForIndex } from "./state.ts";

export function isUnstaged({ state }: ChangedFile): boolean {
  return state[1] !== " ";
}

export async function stage({ repo }: Plan, files: ChangedFile[]): Promise<void> {
  await waitForIndex(repo);
  const added = pathsOf(files.filter(({ state }) => state === "??"));
  await addFiles(repo, added, "--all");
  // A new file can replace tracked ones, as a link `dist` replaces `dist/a.js`. Git would refuse to
  // add those afterwards, so it is asked again which files are left.
  const wanted = new Set(pathsOf(files));
  const left = added.length ? await changedFiles(repo) : files;
  const tracked = left.filter((file) => wanted.has(file.path) && isUnstaged(file));
  await addFiles(repo, pathsOf(tracked), "--update");
}

/** Runs `work` while these files are unstaged, so that a commit leaves them out. */
export async function whileUnstaged(
  { repo, start }: Plan,
  files: ChangedFile[],
  work: () => Promise<void>,
): Promise<void> {
  const paths = new Set(pathsOf(files));
  const aside = paths.size
    ? [...await stagedSince(repo, start)].filter(([path]) => paths.has(path))
    : [];
  if (aside.length === 0) return await work();
  await waitForIndex(repo);
  await setEntries(repo, new Map(aside.map(([path, { committed }]) => [path, committed])));
  try {
    await work();
  } finally {
    const stagedAnew = await stagedSince(repo, start);
    const back = aside.filter(([path]) => !stagedAnew.has(path));
    await waitForIndex(repo);
    await setEntries(repo, new Map(back.map(([path, { staged }]) => [path, staged])));
  }
}
