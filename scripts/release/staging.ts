// Stages the release's files in the user's index, as `git add` does.

import { addFiles, setEntries } from "../../src/git/releasing/change.ts";
import { type ChangedFile, stagedSince } from "../../src/git/releasing/index.ts";
import { allChanges, isUnstaged, pathsOf, type Plan, waitForIndex } from "../../src/release/mod.ts";

export async function stage({ repo, listed }: Plan, files: ChangedFile[]): Promise<void> {
  await waitForIndex(repo);
  const added = pathsOf(files.filter(({ state }) => state === "??"));
  await addFiles(repo, added, "--all");
  // A new file can replace tracked ones, as a link `dist` replaces `dist/a.js`. Git would refuse to
  // add those afterwards, so it is asked again which files are left.
  const wanted = new Set(pathsOf(files));
  const left = added.length ? await allChanges(repo, listed) : files;
  const tracked = left.filter((file) => wanted.has(file.path) && isUnstaged(file));
  await addFiles(repo, pathsOf(tracked), "--update");
}

/** Runs `work` while these files are unstaged, so that a commit leaves them out. */
export async function whileUnstaged(
  { repo, start }: Plan,
  paths: string[],
  work: () => Promise<void>,
): Promise<void> {
  const staged = paths.length ? [...await stagedSince(repo, start)] : [];
  const aside = staged.filter(([path]) => paths.includes(path));
  if (aside.length === 0) return await work();
  await waitForIndex(repo);
  await setEntries(repo, aside.map(([path, { committed }]) => [path, committed]));
  await work().finally(async () => {
    const stagedAnew = await stagedSince(repo, start);
    const back = aside.filter(([path]) => !stagedAnew.has(path));
    await waitForIndex(repo);
    await setEntries(repo, back.map(([path, { staged }]) => [path, staged]));
  });
}
