// Makes the release's archive and its checksum, and never replaces a file that exists.

import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { access, constants, lstat, mkdir, open, rename, rm, rmdir } from "node:fs/promises";
import { basename, dirname, join, relative, resolve } from "node:path";
import { nullIfAbsent, nullIfExpected } from "../../src/errors.ts";
import { isIgnored } from "../../src/git/work_tree.ts";
import { host } from "../../src/host/mod.ts";
import { isOutside, slashedRelative } from "../../src/host/relative.ts";
import { type Draft, type ReleasedProject, writeReleaseArchive } from "../../src/release/mod.ts";
import { onWarning, Stop } from "./output.ts";
import { Rollback } from "./rollback.ts";
import type { Wishes } from "./wishes.ts";

/** Returns the absolute path of the release's archive, or null if none is wanted. */
export function archivePath({ project, archiveName }: Draft, wishes: Wishes): string | null {
  const config = project.settings.configFile;
  if (wishes.noTag || wishes.noArchive || config?.release.archive === false) return null;
  const configured = config?.release.outDir && resolve(config.dir, config.release.outDir);
  return resolve(wishes.outDir ?? configured ?? ".", `${archiveName}.tar.gz`);
}

export async function checkRoomFor(archive: string, project: ReleasedProject): Promise<void> {
  let folder = dirname(archive);
  while (!await host.stat(folder)) folder = dirname(folder);
  const isWritable = await access(folder, constants.W_OK).catch(nullIfExpected) !== null;
  if (!isWritable || !(await host.stat(folder))!.isDirectory) {
    throw new Stop(`${folder} is not a folder that can be written to; name another with --out-dir`);
  }
  const unignored = [];
  for (const path of [archive, `${archive}.sha256`]) {
    if (await lstat(path).catch(nullIfAbsent)) throw taken(path, project);
    const fromTop = slashedRelative(project.top, path);
    if (!isOutside(fromTop) && !await isIgnored(project.repo, fromTop)) {
      unignored.push(relative(".", path));
    }
  }
  if (unignored.length === 0) return;
  onWarning(
    `git does not ignore ${unignored.join(" and ")}. npm pack ships such files, and they stop ` +
      "deno publish and cargo package; pass --out-dir or --no-archive, or add a line to .gitignore",
  );
}

function taken(path: string, { settings }: ReleasedProject): Stop {
  const orName = settings.configFile?.name
    ? ""
    : '. If it is another package\'s archive, give this package a "name" in its config file';
  return new Stop(
    `${relative(".", path)} exists; move it away, or name another folder with --out-dir${orName}`,
  );
}

export async function buildArchive(
  { draft, branch, archive }: { draft: Draft; branch: string | null; archive: string },
  rollback: Rollback,
  signal: AbortSignal,
): Promise<void> {
  const folder = dirname(archive);
  // `rmdir` removes the folder only if nobody has put a file in it.
  if (await mkdir(folder, { recursive: true })) {
    rollback.add(`remove ${folder}`, async () => void await rmdir(folder).catch(nullIfExpected));
  }
  const temporary = join(folder, `.git-vsn-${crypto.randomUUID()}.tar.gz`);
  rollback.add(`remove ${temporary}`, () => rm(temporary, { force: true }));
  await writeReleaseArchive(draft, branch, temporary, signal);
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(temporary)) hash.update(chunk);

  // Each file is created with "wx", which fails if it exists. So a rollback removes only our own.
  const create = async (path: string, text: string): Promise<void> => {
    const file = await open(path, "wx")
      .catch((error) =>
        Promise.reject(error.code === "EEXIST" ? taken(path, draft.project) : error)
      );
    rollback.add(`remove ${path}`, () => rm(path, { force: true }));
    await file.writeFile(text).finally(() => file.close());
  };
  await create(archive, "");
  await rename(temporary, archive);
  await create(`${archive}.sha256`, `${hash.digest("hex")}  ${basename(archive)}\n`);
}
