// What an archive gets beyond the commit: each package's markers, and its declared files, written.
// A package is a folder that has a config file in the commit.

import { Buffer } from "node:buffer";
import { posix } from "node:path";
import { nullIfExpected } from "../errors.ts";
import { asExported, markerFiles } from "../export/marker.ts";
import { MARKER, STORED_FACTS } from "../export/names.ts";
import { withPackages } from "../export/packages.ts";
import type { Facts } from "../facts.ts";
import { type Config, settingsOf } from "../options/mod.ts";
import { checkConfined, specsOf } from "../write/declared.ts";
import { planWrite } from "../write/plan.ts";
import { refusing } from "../write/output_file.ts";
import { type Committed, folderOf, foldersUp } from "./committed.ts";

export interface OverlayFile {
  /** The file's content, given that of the commit's file, or null if that is absent. */
  render(before: Buffer | null): Buffer;
  /** A marker takes the place of whatever the commit has there. */
  isMarker?: boolean;
  /** It is added if this folder is in the archive. Null for a file that is only ever edited. */
  addedIn: string | null;
}

/** The files that are laid over the commit's, by their paths from the top. */
export type Overlay = Map<string, OverlayFile>;

export interface Packages {
  /** The markers that stand unless a package has its own there. */
  markers: Overlay;
  /** The folder whose version the archive was asked for, and that version. */
  asked?: { folder: string; facts: Facts };
  factsFor(config: Config, folder: string): Promise<Facts>;
  /** A package declares files, and has no version to write into them. */
  onUnwritten(folder: string, error: Error): void;
}

export async function overlayOf(commit: Committed, packages: Packages): Promise<Overlay> {
  const { asked } = packages;
  const overlay: Overlay = new Map(packages.markers);
  /** The packages that declare a file outside their own folder. */
  const reachingOut = [];
  /** Other projects, which keep the version that they came with, or have none. */
  const foreign = new Set<string>();
  for (const folder of commit.configFolders()) {
    const isAsked = folder === asked?.folder;
    const reading = commit.config(folder);
    const config = await (isAsked ? reading : reading.catch(nullIfExpected));
    if (folder && config?.options.root) foreign.add(folder);
    const isForeign = foldersUp(folder).slice(0, -1)
      .some((above) => foreign.has(above) || commit.entries.has(`${above}/${MARKER}`));
    if (!config || (isForeign && !isAsked)) continue;

    const facts = isAsked ? asked.facts : await versionOf(config, folder, packages);
    if (!facts) continue;
    const paths = config.declared.length
      ? await addDeclared(overlay, commit, { config, folder, facts })
      : [];
    if (folder && paths.some((path) => !path.startsWith(`${folder}/`))) reachingOut.push(folder);
    addMarkers(overlay, folder, facts);
  }
  const top = overlay.get(STORED_FACTS);
  if (top && reachingOut.length) {
    const text = withPackages(top.render(null).toString(), reachingOut);
    overlay.set(STORED_FACTS, { ...top, render: () => Buffer.from(text) });
  }
  return overlay;
}

export function addMarkers(overlay: Overlay, folder: string, facts: Facts): void {
  for (const [name, text] of Object.entries(markerFiles(facts))) {
    const written = { render: () => Buffer.from(text), isMarker: true, addedIn: folder };
    overlay.set(posix.join(folder, name), written);
  }
}

/** One package that has no tag yet must not stop the archive of another. */
function versionOf(config: Config, folder: string, packages: Packages): Promise<Facts | null> {
  return packages.factsFor(config, folder).catch((error) => {
    nullIfExpected(error);
    if (config.declared.length) packages.onUnwritten(folder, error);
    return null;
  });
}

/** Gives their paths. */
async function addDeclared(
  overlay: Overlay,
  commit: Committed,
  { config, folder, facts }: { config: Config; folder: string; facts: Facts },
): Promise<string[]> {
  const paths = [];
  // What `git-vsn write` will know in the unpacked archive, so that it finds nothing to change.
  const exported = asExported(facts, settingsOf(config));
  const locate = (name: string): Promise<string> => commit.follow(posix.join(folder, name));
  for (
    const [name, spec] of await specsOf(config, async (name) => commit.read(await locate(name)))
  ) {
    const path = await locate(name);
    checkConfined(config, name, path);
    const nearest = foldersUp(folderOf(path)).find((above) => commit.entries.has(above)) ?? "";
    const isNew = !commit.entries.has(path) && commit.entries.get(nearest)?.type !== "submodule";
    overlay.set(path, {
      render: (before) => refusing(path, () => planWrite(spec, before).render(exported)),
      addedIn: isNew ? nearest : null,
    });
    paths.push(path);
  }
  return paths;
}
