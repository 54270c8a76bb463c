// Reads the version of an unpacked archive. The code for each kind of file is loaded only if that
// file exists.

import type { ArchivalFindings, ArchivalOptions } from "./archival.ts";
import { ARCHIVAL, VSN_FILE } from "./names.ts";
import type { VsnFileFindings } from "./vsn_file.ts";

export type { ArchivalFindings, VsnFileFindings };

export interface UnpackedArchive {
  kind: "vsn_file" | "archival";
  dir: string;
  file: string;
}

/** The files that can give an unpacked archive its version. The first has priority. */
export const VERSION_SOURCES = [["vsn_file", VSN_FILE], ["archival", ARCHIVAL]] as const;

export async function readUnpacked(
  { kind, dir, file }: UnpackedArchive,
  options: ArchivalOptions,
): Promise<VsnFileFindings | ArchivalFindings> {
  if (kind === "vsn_file") return (await import("./vsn_file.ts")).readVsnFile(dir, options);
  return (await import("./archival.ts")).readArchival(file, options);
}

/**
 * Returns whether the file has been filled in. The result is false only for a `.git_archival.txt`
 * that still has its `$Format:…$` placeholders, as it does in a checkout.
 */
export async function isExpanded({ kind, file }: UnpackedArchive): Promise<boolean> {
  return kind === "vsn_file" || !await (await import("./archival.ts")).isTemplate(file);
}
