// The files that tell an export its version. Their readers are loaded only where there is one.

import type { ArchivalFindings, ArchivalOptions } from "./archival.ts";
import { ARCHIVAL, VSN_FILE } from "./names.ts";
import type { VsnFileFindings } from "./vsn_file.ts";

export type { ArchivalFindings, VsnFileFindings };

export interface UnpackedArchive {
  kind: "marker" | "archival";
  dir: string;
  file: string;
}

/** In order of precedence. */
export const VERSION_SOURCES = [["marker", VSN_FILE], ["archival", ARCHIVAL]] as const;

export async function readUnpacked(
  { kind, dir, file }: UnpackedArchive,
  options: ArchivalOptions,
): Promise<VsnFileFindings | ArchivalFindings> {
  if (kind === "marker") return (await import("./vsn_file.ts")).readVsnFile(dir, options);
  return (await import("./archival.ts")).readArchival(file, options);
}

/** In a checkout, an archival file is the template, and says nothing. */
export async function isExpanded({ kind, file }: UnpackedArchive): Promise<boolean> {
  return kind === "marker" || !await (await import("./archival.ts")).isTemplate(file);
}
