import { GitVsnError } from "../errors.ts";
import { type Facts, factsFromText } from "../facts.ts";
import { host } from "../host/mod.ts";
import { inside } from "../host/paths.ts";
import type { Settings } from "../settings.ts";
import { type Export, STORED_FACTS } from "./locate.ts";
import { restoreFacts } from "./stored_facts.ts";
import { badFile, lines, readText } from "./text_file.ts";

const REMEDY = "put the version on its first line, or set GIT_VSN";

export async function readMarker({ dir, file }: Export, settings: Settings): Promise<Facts> {
  const [version = ""] = lines(await readText(file, REMEDY));
  const fault = markerFault(version);
  if (fault) throw badFile(file, `${fault}; ${REMEDY}`);
  const bare = factsFromText(version, "marker", settings);
  const facts = await addStoredFacts(inside(dir, STORED_FACTS), bare, settings);
  settings.onExplain?.("rule: the version is fixed, so the flags that choose one have no effect");
  return facts;
}

/** Why a marker could not hold this version, if it could not. */
export function markerFault(version: string): string | null {
  if (version === "") return "it is empty";
  if (/\$Format:|%\(describe/.test(version)) return "it holds a $Format:…$ that was not expanded";
  if (/[\ufffd]|[^\P{Cc}\t]/u.test(version)) return "it is not one line of UTF-8 or UTF-16 text";
  return version === version.trim() ? null : "it starts or ends with a space";
}

/** The marker alone settles the version, so damaged facts cost a warning and not the build. */
async function addStoredFacts(file: string, bare: Facts, settings: Settings): Promise<Facts> {
  if (!(await host.stat(file))?.isFile) return bare;
  const remedy = "unpack the archive again to get its facts back";
  try {
    const facts = restoreFacts(await readText(file, remedy), bare);
    if (typeof facts === "string") throw badFile(file, `${facts}; ${remedy}`);
    const whyMissing = `${file} is for another version, and is ignored`;
    settings.onExplain?.(`facts: ${facts ? file : whyMissing}`);
    return facts ?? { ...bare, whyMissing };
  } catch (error) {
    if (!(error instanceof GitVsnError)) throw error;
    settings.onWarning(error.message);
    return { ...bare, whyMissing: error.message };
  }
}
