// A pin or a lock entry follows the manifest of the package that it names. This gives each file
// that is written the packages that it must follow, which are called its siblings.

import { DENO_LOCK } from "../deno_lock.ts";
import type { OutputFile } from "../output_file.ts";
import { TOML_LOCKS } from "../toml_lock.ts";
import { jsonPackages, memberDependencies } from "./json_packages.ts";
import { type FileReader, relativeFolder } from "./reader.ts";
import { NPM_LOCK } from "../json_version.ts";
import { tomlPackages } from "./toml_packages.ts";

export type { FileReader };

export async function withSiblings(files: OutputFile[], reader: FileReader): Promise<OutputFile[]> {
  const packages = await jsonPackages(files, reader);
  const completed: OutputFile[] = [];
  for (const file of files) {
    const name = file.name.toLowerCase();
    let siblings = file.declaredIn && packages.get(file.declaredIn);
    if (NPM_LOCK.test(name)) {
      siblings = siblings?.filter(({ registry }) => registry === "npm")
        .map((other) => ({ ...other, folder: relativeFolder(file.path, other.path!) }));
    }
    if (TOML_LOCKS.has(name)) siblings = await tomlPackages(file, files, reader);
    completed.push({ ...file, siblings });
  }
  // Deno's lock file follows the pins themselves, so it comes after the files that have them.
  for (const file of completed.filter(({ name, declaredIn }) => name === DENO_LOCK && declaredIn)) {
    file.dependencies = await memberDependencies(file, completed, reader);
  }
  return completed;
}
