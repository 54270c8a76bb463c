// `--undo`: each tracked file as it would be without our write.

import type { Buffer } from "node:buffer";
import { GitVsnError, quote } from "../errors.ts";
import { listTree } from "../git/archive.ts";
import { resolveCommit } from "../git/refs.ts";
import { atTop, type Repository } from "../git/repository.ts";
import type { GivenOptions } from "../options/mod.ts";
import { type Project, repositoryOf } from "../source/mod.ts";
import { type OutputFile, readBytes, refusing } from "../write/output_file.ts";
import { planWrite } from "../write/plan.ts";
import { unlessRefused } from "../write/refusal.ts";
import { Copies } from "./copies.ts";
import { takeBack, type TakenBack } from "./take_back.ts";
import { byRepository, trackedAmong } from "./tracked.ts";

export async function undoneFiles(
  files: OutputFile[],
  project: Project,
): Promise<Map<string, Buffer>> {
  const [own, { given }] = [repositoryOf(project), project.settings];
  if (!own?.root || !await resolveCommit(own, "HEAD")) {
    const fault = `${quote(project.top)} is no git work tree with a commit`;
    throw new GitVsnError("not_found", `Cannot use --undo: ${fault}; run this in a clone`);
  }
  const changed = [];
  for (const [repo, group] of await byRepository(files, given, own)) {
    changed.push(...await undoneIn(repo, group, given));
  }
  return new Map(changed);
}

async function undoneIn(
  repo: Repository,
  files: OutputFile[],
  { onWarning }: GivenOptions,
): Promise<[string, Buffer][]> {
  const tracked = await trackedAmong(repo, files);
  const tree = await listTree(atTop(repo), "HEAD");
  const changes = [...tracked.values()].map(({ path, id }) => ({
    path,
    blobs: { head: tree.get(path)?.id ?? null, index: id },
  }));
  const copies = new Copies(repo, changes);
  const changed = [];
  for (
    const [i, { current, inCommit }] of (await copies.readingsOf([...tracked.keys()])).entries()
  ) {
    const { path } = current;
    const committed = await copies.committed(changes[i]);
    const staged = await copies.staged(changes[i]);
    const onDisk = await readBytes(path);
    if (!committed || !onDisk) continue;
    const undo = (bytes: Buffer): TakenBack =>
      takeBack(planWrite(current, bytes), planWrite(inCommit, committed));
    if (staged.some((bytes) => unlessRefused(() => undo(bytes))?.written.length)) {
      onWarning(`a written version stays staged in ${quote(path)}; run git add on it`);
    }
    if (onDisk.equals(committed)) continue;
    const { bytes, added } = refusing(path, () => undo(onDisk));
    if (added.length && !bytes.equals(committed)) {
      const place = added[0].line ? `line ${added[0].line}` : added[0].id;
      onWarning(`in ${quote(path)}, ${place} stays, since the commit lacks it; set it by hand`);
    }
    if (!bytes.equals(onDisk)) changed.push([path, bytes] as [string, Buffer]);
  }
  return changed;
}
