// When a package's manifest gets a new version, the dependencies on that package and its lock file
// entries must get the same version. Such a package is called a sibling. This module lists the
// siblings for each file that is to be written.

import { DENO_LOCK } from "../locks/deno.ts";
import type { OutputFile } from "../files/output_file.ts";
import { TOML_LOCKS } from "../locks/toml.ts";
import { jsonPackages, memberDependencies } from "./json_packages.ts";
import { type FileReader, relativeFolder } from "./manifests.ts";
import { NPM_LOCK } from "../json/mod.ts";
import { inheritsFromAny, tomlPackages } from "./toml_packages.ts";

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
    const isInheriting = name === "cargo.toml" && await inheritsFromAny(file, files, reader);
    completed.push({ ...file, siblings, isInheriting });
  }
  // `deno.lock` has a copy of each member's dependencies. So it is handled last, once it is known
  // which of those dependencies the write changes.
  for (const file of completed.filter(({ name, declaredIn }) => name === DENO_LOCK && declaredIn)) {
    file.dependencies = await memberDependencies(file, completed, reader);
  }
  return completed;
}
