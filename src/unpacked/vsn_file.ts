// Reads and writes `.git-vsn`, together with the `.git-vsn.json` that may lie beside it.

import { BadText, GitVsnError, quote } from "../errors.ts";
import { type Facts, factsFromText } from "../facts.ts";
import { host } from "../host/mod.ts";
import { inside } from "../host/paths.ts";
import { STORED_FACTS, VSN_FILE } from "./names.ts";
import { restoreFacts, storeFacts } from "./stored_facts.ts";
import { badFile, lines, readSourceFile } from "./text_file.ts";

export interface VsnFileFindings {
  kind: "vsn_file";
  dir: string;
  file: string;
  /**
   * True if `.git-vsn` gives the version only because a shallow clone, which tracks this file and
   * `.git-vsn.json`, has no version tag. There may be such a tag in the history that was not
   * fetched.
   */
  mayHideTag?: boolean;
  facts: Facts;
  /**
   * Says whether `.git-vsn.json` was used. If it exists and was not, `facts.whyMissing` has the
   * reason.
   */
  stored: "absent" | "used" | "for_another_version" | "damaged";
}

const REMEDY = "put the version on its first line, or set GIT_VSN";

export async function readVsnFile(
  dir: string,
  options: { pre: string; branch?: string | undefined },
): Promise<VsnFileFindings> {
  const file = inside(dir, VSN_FILE);
  const [version = ""] = lines(await readSourceFile(file, REMEDY));
  const problem = versionProblem(version);
  if (problem) throw badFile(file, `${problem}; ${REMEDY}`);
  const bare = factsFromText(version, "marker", options);
  return { kind: "vsn_file", dir, file, ...await addStoredFacts(inside(dir, STORED_FACTS), bare) };
}

export function vsnFiles(facts: Facts): Record<typeof VSN_FILE | typeof STORED_FACTS, string> {
  const version = facts.version!;
  const problem = versionProblem(version);
  if (problem) {
    throw new GitVsnError(
      "usage",
      `Cannot put GIT_VSN ${quote(version)} in a .git-vsn file: ${problem}`,
    );
  }
  return { [VSN_FILE]: `${version}\n`, [STORED_FACTS]: storeFacts({ ...facts, version }) };
}

/**
 * Returns the values that git-vsn will read back from the unpacked archive. For example, the branch
 * is lost unless `options` names one, because an archive does not store it.
 */
export function asUnpacked(
  facts: Facts,
  options: { pre: string; branch?: string | undefined },
): Facts {
  const bare = factsFromText(facts.version!, "marker", options);
  return restoreFacts(vsnFiles(facts)[STORED_FACTS], bare)!;
}

/** Returns the reason why `.git-vsn` cannot hold this version, or null if it can. */
function versionProblem(version: string): string | null {
  if (version === "") return "it is empty";
  if (/\$Format:|%\(describe/.test(version)) return "it holds a $Format:…$ that was not expanded";
  if (/[\ufffd]|[^\P{Cc}\t]/u.test(version)) return "it is not one line of UTF-8 or UTF-16 text";
  return version === version.trim() ? null : "it starts or ends with a space";
}

/**
 * Adds the tag, commit and so on from `.git-vsn.json`. `.git-vsn` alone gives the version, so a
 * damaged JSON file is only a warning.
 */
async function addStoredFacts(
  file: string,
  bare: Facts,
): Promise<Pick<VsnFileFindings, "facts" | "stored">> {
  if (!(await host.stat(file))?.isFile) return { facts: bare, stored: "absent" };
  const remedy = "unpack the archive again to get its facts back";
  try {
    const facts = restoreFacts(await readSourceFile(file, remedy), bare);
    if (facts) return { facts, stored: "used" };
    const whyMissing = `${file} is for another version, and is ignored`;
    return { facts: { ...bare, whyMissing }, stored: "for_another_version" };
  } catch (thrown) {
    const error = thrown instanceof BadText
      ? badFile(file, `${thrown.message}; ${remedy}`)
      : thrown;
    if (!(error instanceof GitVsnError)) throw error;
    return { facts: { ...bare, whyMissing: error.message }, stored: "damaged" };
  }
}
