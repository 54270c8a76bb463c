// Where the version comes from: GIT_VSN, else an export's files, else the repository.

import { GitVsnError, quote } from "../errors.ts";
import { type Facts, factsFromText } from "../facts.ts";
import { type Settings, variable } from "../settings.ts";
import { inspect, type Inspection } from "./checkout.ts";
import { workingDirectory } from "./discover.ts";
import { locate } from "./locate.ts";

export async function gatherFacts(settings: Settings, inspection: Inspection): Promise<Facts> {
  const facts = fromVariable(settings) ?? await fromDisk(settings, inspection);
  checkRelease(facts, settings);
  return facts;
}

/** What `GIT_VSN` holds, if it is set. */
export function fromVariable(settings: Settings): Facts | null {
  const text = variable(settings, "GIT_VSN");
  if (!text) return null;
  settings.onExplain?.("source: GIT_VSN, as it is");
  return factsFromText(text, "env", settings);
}

async function fromDisk(settings: Settings, inspection: Inspection): Promise<Facts> {
  const dir = await workingDirectory(settings);
  const found = await locate(dir, settings);
  if (!found) {
    throw new GitVsnError(
      "not_found",
      `Cannot find a version: ${quote(dir)} is not in a git repository or an export; ` +
        "run in a git work tree, add a .git-vsn file that holds the version, or set GIT_VSN",
    );
  }
  if ("gitDir" in found) return inspect(found, settings, inspection);
  settings.onExplain?.(`source: ${found.file}`);
  const facts = found.kind === "marker"
    ? await (await import("./marker.ts")).readMarker(found, settings)
    : await (await import("./archival.ts")).readArchival(found.file, settings);
  const { rev = "HEAD" } = settings;
  if (rev !== "HEAD" && !facts.commit?.startsWith(rev)) {
    settings.onWarning(`--rev ${rev} is ignored: the version comes from ${found.file}`);
  }
  return facts;
}

/** Enforces `--require-release`. */
export function checkRelease({ version, parts, tag }: Facts, settings: Settings): void {
  if (!settings.requireRelease) return;
  const fault = !parts
    ? "it is not a version number; use one such as 1.2.3"
    : parts.label !== null
    ? `the commit is not tagged${tag ? ` (it comes after ${tag})` : ""}; tag it first`
    : parts.mark && `it is ${parts.mark}; commit and push everything, or see why with --explain`;
  if (fault) throw new GitVsnError("not_a_release", `Cannot release ${quote(version)}: ${fault}`);
  settings.onExplain?.("release: tagged and without a mark, as --require-release demands");
}
