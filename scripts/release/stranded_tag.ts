// Explains how to finish a release whose tag is on no branch. That happens if the push is rejected
// and the user runs `git pull --rebase`, which copies the release's commit and leaves the tag
// behind.

import { basename, join, relative } from "node:path";
import { commitsAfter, readCommit, refsContaining } from "../../src/git/releasing/objects.ts";
import { defaultRemote } from "../../src/git/refs.ts";
import { host } from "../../src/host/mod.ts";
import {
  type AlreadyTagged,
  type Draft,
  draftRelease,
  filesWithoutVersion,
  type ReleasedProject,
} from "../../src/release/mod.ts";
import { archivePath } from "./archive.ts";
import { checkNoStepBack } from "./content.ts";
import { commandLine, Stop } from "./output.ts";
import { releaseCommand, type Wishes } from "./wishes.ts";

/** Returns the error with that advice, or null if the tag is on a branch. */
export async function strandedTag(
  { tag }: AlreadyTagged,
  project: ReleasedProject,
  start: string,
  wishes: Wishes,
): Promise<Stop | null> {
  const { repo } = project;
  const holders = [...(await refsContaining(repo, tag.commit)).keys()];
  if (holders.some((ref) => /^refs\/(heads|remotes)\//.test(ref))) return null;
  const draft = await draftRelease(project, start, tag.name);
  checkNoStepBack(draft.replaced, wishes);
  const archive = archivePath(draft, wishes);
  // The first try may have been started in the repository's root, and left its archive there.
  const places = new Set(archive ? [archive, join(project.top, basename(archive))] : []);
  const old = [];
  for (const path of [...places].flatMap((place) => [place, `${place}.sha256`])) {
    if (await host.stat(path)) old.push(relative(".", path));
  }
  const commands = [
    commandLine(["git", "tag", "-d", tag.name]),
    ...old.length ? [commandLine(["rm", ...old])] : [],
    releaseCommand(tag.name, { ...wishes, noCommit: await hasRelease(draft, tag.commit) }),
  ];
  const lookUp = commandLine(["git", "ls-remote", await defaultRemote(repo) ?? "origin", tag.name]);
  return new Stop([
    `Cannot release ${tag.name}: that tag exists, but its commit is on no branch, as happens ` +
    `after git pull --rebase. If the tag was pushed, which ${lookUp} shows, keep it and name ` +
    'another release; if your releases are often on no branch, put "skipReleased": true in the ' +
    "config file. If the tag was never pushed, these commands finish the release:",
    ...commands.map((command) => `  ${command}`),
  ].join("\n"));
}

/** Returns whether `HEAD` has the changes of the `tagged` commit, and so needs only a tag. */
async function hasRelease(draft: Draft, tagged: string): Promise<boolean> {
  const { files, start, project: { repo } } = draft;
  if (files.length) return (await filesWithoutVersion(draft, start)).length === 0;
  const { subject } = await readCommit(repo, tagged);
  return (await commitsAfter(repo, tagged, start.commit)).some((copy) => copy.subject === subject);
}
