// Builds the warnings about an archive.

import { few } from "../errors.ts";

export const UNCOMMITTED =
  "uncommitted changes are not in the archive; commit them to include them";

export function submodulesLeftOut(paths: string[]): string {
  return `submodules are left out (${few(paths)}); pass --submodules to include them`;
}

export function lfsPointers(paths: string[]): string {
  return `the archive has Git LFS pointers in place of files (${few(paths)}); install git-lfs, ` +
    "run git lfs install, and leave GIT_LFS_SKIP_SMUDGE unset";
}

export function inPackage(folder: string, warning: string): string {
  return `for the package in ${folder === "." ? "the top folder" : folder}, ${warning}`;
}

export function unwritten(why: string): string {
  return `the declared files are not written. ${why}`;
}
