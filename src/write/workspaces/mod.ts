// When a package's manifest gets a new version, the dependencies on that package and its lock file
// entries must get the same version. Such a package is called a sibling. This module lists the
// siblings for each file that is to be written.

import { isTomlLock, lockTool, manifestTool } from "../files/known.ts";
import type { OutputFile } from "../files/output_file.ts";
import type { FileReader } from "../files/reader.ts";
import { jsonPackages, memberDependencies } from "./json_packages.ts";
import { relativeFolder } from "./manifests.ts";
import { inheritsFromAny, tomlPackages } from "./toml_packages.ts";

export async function withSiblings(files: OutputFile[], reader: FileReader): Promise<OutputFile[]> {
  const packages = await jsonPackages(files, reader);
  const completed: OutputFile[] = [];
  for (const file of files) {
    const name = file.name.toLowerCase();
    let siblings = file.declaredIn && packages.get(file.declaredIn);
    if (lockTool(name) === "npm") {
      siblings = siblings?.filter(({ registry }) => registry === "npm")
        .map((other) => ({ ...other, folder: relativeFolder(file.path, other.path!) }));
    }
    if (isTomlLock(name)) siblings = await tomlPackages(file, files, reader);
    const isInheriting = manifestTool(name) === "cargo" &&
      await inheritsFromAny(file, files, reader);
    completed.push({ ...file, siblings, isInheriting });
  }
  // `deno.lock` has a copy of each member's dependencies. So it is handled last, once it is known
  // which of those dependencies the write changes.
  for (
    const file of completed.filter(({ name, declaredIn }) =>
      lockTool(name) === "deno" && declaredIn
    )
  ) {
    file.dependencies = await memberDependencies(file, completed, reader);
  }
  return completed;
}
