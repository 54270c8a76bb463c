// Whether a file differs from the commit's only in what we write.

import { Buffer } from "node:buffer";
import { basename, resolve } from "node:path";
import { nullIfExpected } from "../errors.ts";
import type { Facts } from "../facts.ts";
import { parseFormat } from "../format/mod.ts";
import { factsBehind } from "../format/recognise.ts";
import type { Repository } from "../git/repository.ts";
import { type Change, readBlob } from "../git/work_tree.ts";
import type { Config } from "../options/mod.ts";
import { decode } from "../write/content.ts";
import { declaredFiles } from "../write/declared.ts";
import { versionInJson } from "../write/json_version.ts";
import { type FileSpec, planWrite, type WritePlan } from "../write/plan.ts";
import { Refusal } from "../write/refusal.ts";
import { writablePath } from "../write/replace_file.ts";
import { type OutputFile, readBytes } from "../write/output_file.ts";

export interface Known {
  /** The files that the call names. */
  files: OutputFile[];
  configs: Config[];
  /** The commit's facts, for the package that a file belongs to. */
  factsFor(file: string): Promise<Facts[]>;
}

export async function ownChanges(
  repo: Repository,
  changes: Change[],
  { files, configs, factsFor }: Known,
): Promise<Set<Change>> {
  const targets = [...files];
  for (const config of configs) {
    // One faulty entry must not hide the others.
    const all = await declaredFiles(config, repo.root!).catch(nullIfExpected);
    for (const entry of all ? [] : config.declared) {
      const alone = { ...config, declared: [entry] };
      targets.push(...await declaredFiles(alone, repo.root!).catch(nullIfExpected) ?? []);
    }
    targets.push(...all ?? []);
  }
  const own = new Set<Change>();
  for (const change of changes) {
    if (await isOwn(repo, change, targets, factsFor).catch(nullIfExpected)) own.add(change);
  }
  return own;
}

async function isOwn(
  repo: Repository,
  change: Change,
  targets: OutputFile[],
  factsFor: Known["factsFor"],
): Promise<boolean> {
  const { head, index } = change.blobs!;
  // The disk may spell the path otherwise than git does: in another case, or Unicode form.
  const path = await writablePath(resolve(repo.root!, change.path));
  const onDisk = await readBytes(path);
  const specs = targets.filter((target) => target.path === path);
  const unnamed = { name: basename(path), format: parseFormat("semver") };
  const isMarked = planOf(unnamed, onDisk)?.isMarked;
  if (specs.length === 0 && !isMarked && versionIn(onDisk) === null) return false;

  const read = async (blob: string): Promise<Buffer> => Buffer.concat(await readBlob(repo, blob));
  const committed = head === null ? null : await read(head);
  const copies = [onDisk, ...index === head ? [] : [await read(index)]];
  const isSameBut = (spec: FileSpec): boolean => {
    // With `core.autocrlf`, a file and its blob differ in their line ends.
    const usersPart = (bytes: Buffer | null): string | undefined =>
      planOf(spec, bytes)?.usersPart.replaceAll("\r\n", "\n");
    const original = usersPart(committed);
    return original !== undefined && copies.every((bytes) => usersPart(bytes) === original);
  };
  if (specs.some(isSameBut)) return true;
  if (committed === null || !isSameBut(unnamed)) return false;
  if (isMarked) return true;

  // Nothing says that we write this JSON file, so only the commit's own version is ours.
  const candidates = await factsFor(path);
  const isOwnVersion = (version: string | null): boolean =>
    version !== null &&
    (version === versionIn(committed) || candidates.some((facts) => factsBehind(version, facts)));
  return copies.map(versionIn).every(isOwnVersion);
}

function versionIn(bytes: Buffer | null): string | null {
  return bytes && versionInJson(decode(bytes).text);
}

function planOf(spec: FileSpec, bytes: Buffer | null): WritePlan | null {
  try {
    return planWrite(spec, bytes);
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
}
