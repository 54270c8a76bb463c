// A lock entry, or a pin, follows its own package's manifest. This finds the manifests that are written.

import type { Buffer } from "node:buffer";
import { basename, dirname, relative, sep } from "node:path";
import { nullIfExpected } from "../errors.ts";
import { globMatcher } from "../rules/glob.ts";
import { parseObject } from "../text/jsonc.ts";
import { tomlOffsets, tomlStrings } from "../text/toml.ts";
import { decode } from "./content.ts";
import { NPM_LOCK } from "./json_version.ts";
import type { OutputFile } from "./output_file.ts";
import { planWrite, type Sibling } from "./plan.ts";
import { unlessRefused } from "./refusal.ts";
import { TOML_LOCKS } from "./toml_lock.ts";
import { isCode } from "./whole_file.ts";

/** The disk, or a commit. */
export interface FileReader {
  /** The file that `way` leads to from `path`, through any links. */
  locate(path: string, relativePath: string): Promise<string>;
  read(path: string): Promise<Buffer | null>;
  /** The names in the folder that `way` leads to. */
  list(path: string, relativePath: string): Promise<string[]>;
}

export async function withSiblings(files: OutputFile[], reader: FileReader): Promise<OutputFile[]> {
  const packages = await npmPackages(files, reader);
  const completed = [];
  for (const file of files) {
    const name = file.name.toLowerCase();
    let siblings: Sibling[] | undefined;
    const declaredAlong = packages.filter(({ declaredIn }) => declaredIn === file.declaredIn);
    if (name === "package.json") siblings = declaredAlong;
    if (NPM_LOCK.test(name)) {
      siblings = declaredAlong.map((other) => ({ ...other, folder: relativeFolder(file, other) }));
    }
    if (TOML_LOCKS.has(name)) siblings = await tomlPackages(file, files, reader);
    completed.push({ ...file, siblings });
  }
  return completed;
}

function relativeFolder(from: OutputFile, to: { path: string }): string {
  return relative(dirname(from.path), dirname(to.path)).split(sep).join("/");
}

/** Only those that are declared: a later call could not know that a pin had moved for any other. */
async function npmPackages(
  files: OutputFile[],
  reader: FileReader,
): Promise<(Sibling & Pick<OutputFile, "path" | "declaredIn">)[]> {
  const packages = [];
  for (const { name, path, format, declaredIn } of files) {
    if (name !== "package.json" || !declaredIn || isCode(format)) continue;
    const fields = await reader.read(path)
      .then((bytes) => bytes && parseObject(decode(bytes).text).value).catch(nullIfExpected);
    if (!fields) continue;
    const [id, version] = [fields.name, fields.version]
      .map((value) => typeof value === "string" ? value : undefined);
    packages.push({ name: id, version, format, path, declaredIn });
  }
  return packages;
}

interface TomlFile {
  path: string;
  bytes: Buffer;
  text: string;
  offsets: Map<string, number>;
}

/** A lock file that is written with no manifest follows those that are marked, if any is. */
async function tomlPackages(
  lock: OutputFile,
  files: OutputFile[],
  reader: FileReader,
): Promise<Sibling[] | undefined> {
  const { manifest: name, table } = TOML_LOCKS.get(lock.name.toLowerCase())!;
  const written = files.filter((file) => file.name === name).map(({ path }) => path);
  const isAlone = written.length === 0;
  const beside = await reader.locate(lock.path, `../${name}`).catch(nullIfExpected);
  const siblings = [];
  for (const manifest of await manifestsFrom([beside, ...written], name, reader)) {
    const { text, offsets } = manifest;
    const own = offsets.get(`${table}.version`);
    const inherits = offsets.has(`${table}.version.workspace`) || text[own ?? -1] === "{";
    const holder = inherits ? await workspaceAbove(manifest, reader) : manifest;
    const offset = inherits ? holder?.offsets.get(INHERITED) : own;
    const spec = isAlone
      ? { name, format: lock.format }
      : files.find(({ path }) => path === holder?.path);
    if (!holder || !spec || offset === undefined) continue;
    const [version = ""] = tomlStrings(holder.text, offset);
    const place = unlessRefused(() => planWrite(spec, holder.bytes))?.places.find((
      { start, end, holds },
    ) => !holds && start <= offset + version.length && end > offset);
    if (!place) continue;
    // A template may have the text around the version too.
    const format = place.format.isTemplate ? lock.format : place.format;
    siblings.push({ name: tomlStrings(text, offsets.get(`${table}.name`))[0], version, format });
  }
  return isAlone && siblings.length === 0 ? undefined : siblings;
}

const INHERITED = "workspace.package.version";
const PATH_DEPENDENCY = /\bpath\s*=\s*["']([^"'\n]+)["']/g;

/** These manifests, and all that they lead to as members or by `path`. */
async function manifestsFrom(
  first: (string | null)[],
  name: string,
  reader: FileReader,
): Promise<TomlFile[]> {
  const manifests = [];
  const paths = new Set(first);
  for (const path of paths) {
    const manifest = path && await readToml(path, reader);
    if (!manifest) continue;
    manifests.push(manifest);
    const { text, offsets } = manifest;
    const folders = [...text.matchAll(PATH_DEPENDENCY)].map(([, folder]) => folder);
    const members = offsets.get("workspace.members") ?? offsets.get("tool.uv.workspace.members");
    for (const glob of tomlStrings(text, members)) {
      folders.push(...await expand(path, glob, reader));
    }
    for (const folder of folders) {
      paths.add(await reader.locate(path, `../${folder}/${name}`).catch(nullIfExpected));
    }
  }
  return manifests;
}

/** The folders that `crates/*` stands for, beside this manifest. */
async function expand(manifest: string, glob: string, reader: FileReader): Promise<string[]> {
  let folders = ["."];
  for (const part of glob.split("/")) {
    const inner = [];
    for (const folder of folders) {
      const names = /[*?]/.test(part)
        ? (await reader.list(manifest, `../${folder}`)).filter(globMatcher(part))
        : [part];
      inner.push(...names.map((name) => `${folder}/${name}`));
    }
    folders = inner;
  }
  return folders;
}

/** The nearest manifest, from this one upward, that has a version to inherit. */
async function workspaceAbove({ path }: TomlFile, reader: FileReader): Promise<TomlFile | null> {
  const paths = new Set([path]);
  for (const above of paths) {
    const manifest = await readToml(above, reader);
    if (manifest?.offsets.has(INHERITED)) return manifest;
    paths.add(await reader.locate(above, `../../${basename(path)}`));
  }
  return null;
}

async function readToml(path: string, reader: FileReader): Promise<TomlFile | null> {
  const bytes = await reader.read(path).catch(nullIfExpected);
  if (!bytes) return null;
  const { text } = decode(bytes);
  return { path, bytes, text, offsets: tomlOffsets(text) };
}
