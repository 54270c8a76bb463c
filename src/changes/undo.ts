// `--undo`: each tracked file as it would be without our write.

import { quote } from "../errors.ts";
import { listTree } from "../git/archive.ts";
import { atTop, type Repository } from "../git/repository.ts";
import type { GivenOptions } from "../options/mod.ts";
import { type OutputFile, readBytes, refusing } from "../write/output_file.ts";
import { planWrite } from "../write/plan.ts";
import { unlessRefused } from "../write/refusal.ts";
import type { Replacement } from "../write/replace_file.ts";
import { Copies } from "./copies.ts";
import { takeBack } from "./take_back.ts";
import { byRepository, trackedAmong } from "./tracked.ts";

export async function undoneFiles(
  files: OutputFile[],
  given: GivenOptions,
): Promise<Replacement[]> {
  const changed = [];
  for (const [repo, group] of await byRepository(files, given)) {
    changed.push(...await undoneIn(repo, group, given));
  }
  return changed;
}

async function undoneIn(
  repo: Repository,
  files: OutputFile[],
  { onWarning }: GivenOptions,
): Promise<Replacement[]> {
  const tracked = await trackedAmong(repo, files);
  const tree = await listTree(atTop(repo), "HEAD");
  const changes = [...tracked.values()].map(({ path, id }) => ({
    path,
    blobs: { head: tree.get(path)?.id ?? null, index: id },
  }));
  const copies = new Copies(repo, changes);
  const changed = [];
  for (const [i, { asItIs, asItWas }] of (await copies.bothWays([...tracked.keys()])).entries()) {
    const { path } = asItIs;
    const [committed, staged] = [
      await copies.committed(changes[i]),
      await copies.staged(changes[i]),
    ];
    const onDisk = await readBytes(path);
    if (!committed || !onDisk) continue;
    const undo = (bytes: typeof onDisk): ReturnType<typeof takeBack> =>
      takeBack(planWrite(asItIs, bytes), planWrite(asItWas, committed));
    if (staged.some((bytes) => unlessRefused(() => undo(bytes))?.written.length)) {
      onWarning(`a written version stays staged in ${quote(path)}; run git add on it`);
    }
    if (onDisk.equals(committed)) continue;
    const { bytes, added } = refusing(path, () => undo(onDisk));
    if (added.length && !bytes.equals(committed)) {
      const place = added[0].line ? `line ${added[0].line}` : added[0].id;
      onWarning(
        `in ${
          quote(path)
        }, ${place} stays as it is, since the commit has no such place; set it by hand`,
      );
    }
    if (!bytes.equals(onDisk)) changed.push({ path, content: [bytes] });
  }
  return changed;
}
