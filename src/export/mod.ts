// The files that tell an export its version. Their readers are loaded only where there is one.

import type { ArchivalFindings, ArchivalOptions } from "./archival.ts";
import { ARCHIVAL, MARKER } from "./names.ts";
import type { MarkerFindings } from "./marker.ts";

export type { ArchivalFindings, MarkerFindings };

export interface Export {
  kind: "marker" | "archival";
  dir: string;
  file: string;
}

/** In order of precedence. */
export const EXPORT_FILES = [["marker", MARKER], ["archival", ARCHIVAL]] as const;

export async function readExport(
  { kind, dir, file }: Export,
  options: ArchivalOptions,
): Promise<MarkerFindings | ArchivalFindings> {
  if (kind === "marker") return (await import("./marker.ts")).readMarker(dir, options);
  return (await import("./archival.ts")).readArchival(file, options);
}

/** In a checkout, an archival file is the template, and says nothing. */
export async function isExpanded({ kind, file }: Export): Promise<boolean> {
  return kind === "marker" || !await (await import("./archival.ts")).isTemplate(file);
}
