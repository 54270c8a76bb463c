// `.git_archival.txt`, which `git archive` fills in when a forge builds a source download.

import { quote } from "../errors.ts";
import { type Facts, isoDate } from "../facts.ts";
import { tryParse } from "../rules/semver.ts";
import { highest, sortTags, type VersionTag } from "../rules/tags.ts";
import { stringify } from "../rules/version.ts";
import type { Settings } from "../settings.ts";
import { compose } from "./compose.ts";
import { badFile, lines, readText } from "./text_file.ts";

const REMEDY = "build from a clone or from the output of git-vsn archive, or set GIT_VSN";

export async function isTemplate(file: string): Promise<boolean> {
  return (await readText(file, REMEDY)).includes("$Format:");
}

export async function readArchival(file: string, settings: Settings): Promise<Facts> {
  const fail = (fault: string): Error => badFile(file, `${fault}; ${REMEDY}`);
  const text = await readText(file, REMEDY);
  if (text.includes("$Format:")) throw fail("it was not expanded (is it marked export-subst?)");
  const field = (name: string): string | undefined =>
    lines(text).find((line) => line.startsWith(`${name}:`))?.slice(name.length + 1).trim();
  const commit = field("node") ?? "";
  if (!/^([0-9a-f]{40}|[0-9a-f]{64})$/.test(commit)) throw fail("it has no node: line with a hash");

  const refs = field("ref-names")?.split(", ") ?? [];
  const described = field("describe-name");
  const { base, distance } = findBase(commit, refs, described ?? "", settings);
  // Only an empty description proves that no tag was reachable.
  const from = base?.version ?? (described === "" ? tryParse(settings.fallback ?? "") : null);
  if (!from) {
    throw fail(
      !described || described.includes("%(")
        ? "it names no version tag at or before its commit"
        : `its describe-name ${quote(described)} is not from a version tag (is -t right?)`,
    );
  }
  if (distance === null && settings.count) throw fail("it has no distance for --count");
  const isTagged = distance === 0;
  const needsHistory = settings.path.length || settings.firstParent || settings.mergedTags;
  if (settings.annotated || (needsHistory && !isTagged)) {
    settings.onWarning(
      `${file} holds no history, so --annotated, --first-parent, --merged-tags and --path are ignored`,
    );
  }
  const branch = settings.branch ?? branchOf(refs);
  settings.onExplain?.(`base: ${base?.name ?? "--fallback"}, distance ${distance ?? "not known"}`);
  settings.onExplain?.(`branch: ${branch ?? "none"}`);
  const parts = compose({ from, isTagged, distance, commit, branch, mark: null }, settings);
  const date = field("node-date") ?? "";
  return {
    version: stringify(parts),
    source: "marker",
    parts,
    sha: parts.sha,
    tag: base && base.name,
    distance,
    commit,
    commitDate: /^\d{4}-.*(Z|[+-]\d\d:?\d\d)$/.test(date) ? isoDate(Date.parse(date)) : null,
    branch,
    dirty: false,
    modified: false,
    unpushed: null,
  };
}

function findBase(
  commit: string,
  refs: string[],
  described: string,
  settings: Settings,
): { base: VersionTag | null; distance: number | null } {
  const best = (names: string[]): VersionTag | null =>
    highest(sortTags(names.map((name) => ({ name, commit, annotated: true })), settings).versions);
  const [, name = described, count = "0", sha = ""] =
    /^(.+)-(\d{1,15})-g([0-9a-f]{4,64})$/.exec(described) ?? [];
  const tagsHere = refs.filter((ref) => ref.startsWith("tag: ")).map((ref) => ref.slice(5));
  const here = best(count === "0" ? [...tagsHere, name] : tagsHere);
  if (here) return { base: here, distance: 0 };
  const base = commit.startsWith(sha) ? best([name]) : null;
  return { base, distance: base && Number(count) };
}

/** The checked-out branch, or else the one name of all the branches at the commit. */
function branchOf(refs: string[]): string | null {
  const current = refs.find((ref) => ref.startsWith("HEAD -> "));
  if (current) return current.slice("HEAD -> ".length);
  const branches = refs.filter((ref) =>
    !/^(tag: |refs\/|(grafted|replaced|(.*\/)?HEAD)?$)/.test(ref)
  );
  const names = new Set(branches.map((ref) => ref.replace(/^origin\//, "")));
  return names.size === 1 ? [...names][0] : null;
}
