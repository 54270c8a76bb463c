// The files that a config file declares. Whoever wrote it may be a stranger, so they are confined.

import type { Buffer } from "node:buffer";
import { isAbsolute, posix, relative, resolve, sep } from "node:path";
import { GitVsnError, nullIfExpected, quote } from "../errors.ts";
import { parseFormat } from "../format/mod.ts";
import { badConfig } from "../options/config_file.ts";
import type { Config } from "../options/mod.ts";
import { nearestGitDir } from "../source/find_repository.ts";
import { parseObject } from "../text/jsonc.ts";
import { decode } from "./content.ts";
import type { FileSpec } from "./plan.ts";
import { checkFileName, writablePath } from "./replace_file.ts";
import { type OutputFile, readBytes } from "./output_file.ts";

/** `.git` as any file system may take it: in any case, by its short name, or with what one ignores. */
const GIT_FOLDER = /^(\.git|git~\d+)[. ]*(:.*)?$/i;

/** `top` is the root of the repository or export. */
export async function declaredFiles(config: Config, top: string): Promise<OutputFile[]> {
  const paths = new Map<string, string>();
  for (const [name] of config.declared) {
    const spelt = resolve(config.dir, name);
    checkConfined(config, name, relative(top, spelt));
    checkFileName("write", spelt);
    const path = await writablePath(spelt);
    checkConfined(config, name, relative(top, path));
    // A repository's folder can have any name.
    const gitDir = await nearestGitDir(resolve(path, ".."));
    if (gitDir && gitDir.path === gitDir.top && !isOutside(relative(top, gitDir.path))) {
      throw notConfined(config, name);
    }
    paths.set(name, path);
  }
  const specs = await specsOf(config, (name) => readBytes(paths.get(name)!));
  return specs.map(([name, spec]) => ({ ...spec, path: paths.get(name)! }));
}

/** `way` leads from the root of the repository or export to the file. */
export function checkConfined(config: Config, name: string, way: string): void {
  const isGitFolder = (part: string): boolean => GIT_FOLDER.test(part.replace(/\p{Cf}/gu, ""));
  if (isOutside(way) || way.split(/[\\/]/).some(isGitFolder)) throw notConfined(config, name);
}

/** What is to be done to each file, by its name in the config. `read` takes such a name. */
export async function specsOf(
  config: Config,
  read: (name: string) => Promise<Buffer | null>,
): Promise<[name: string, spec: FileSpec][]> {
  const packages = [];
  for (const [name, format] of config.declared) {
    if (posix.basename(name) !== "package.json") continue;
    const id = await read(name).then(packageName).catch(nullIfExpected);
    if (id) packages.push({ id, format, folder: posix.dirname(name) });
  }
  const specs: [string, FileSpec][] = [];
  for (const [name, format] of config.declared) {
    const siblings = packages.filter((other) => other.format === format).map(({ id, folder }) => ({
      name: id,
      folder: posix.relative(
        posix.join(config.dir, posix.dirname(name)),
        posix.join(config.dir, folder),
      ),
    }));
    specs.push([name, {
      name: posix.basename(name),
      format: formatOf(config, name, format),
      siblings,
    }]);
  }
  return specs;
}

function packageName(bytes: Buffer | null): string | null {
  const name = bytes && parseObject(decode(bytes).text).value.name;
  return typeof name === "string" ? name : null;
}

function formatOf({ file }: Config, name: string, format: string): FileSpec["format"] {
  try {
    return parseFormat(format);
  } catch (error) {
    if (!(error instanceof GitVsnError)) throw error;
    throw badConfig(file, `its "write" has a bad format for ${quote(name)}. ${error.message}`);
  }
}

function isOutside(way: string): boolean {
  return isAbsolute(way) || way.split(sep)[0] === ".." || way.startsWith("../");
}

function notConfined({ file }: Config, name: string): GitVsnError {
  return badConfig(
    file,
    `its "write" has ${quote(name)}, which leads out of the project, or into git's own folder; ` +
      "declare only the project's files, and name any other with --write",
  );
}
