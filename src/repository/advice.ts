// Finds out which remedy would work. Git is asked only where there is something to remedy.

import { descendantsAmong, descendsFrom } from "../git/history.ts";
import { listRemotes, tagsBehind } from "../git/refs.ts";
import type { Settings } from "../options/mod.ts";
import type { Request } from "./request.ts";
import { familyInReach, mainFamily } from "../rules/families.ts";
import { nextVersion } from "../rules/next_version.ts";
import { compare, isFinal } from "../rules/release.ts";
import { type SkippedTag, sortTags, type Tag, type TagFilter } from "../rules/tags.ts";
import type { RepositoryFindings } from "./mod.ts";
import { alreadyOut, highestElsewhere } from "./released.ts";

/** Each part is there if its trouble is. */
export interface Advice {
  /** The doubtful tag to speak of, and whether it is only that of a side family, such as a plug-in's. */
  doubt?: { tag: SkippedTag; isAside: boolean };
  /** For a release that is already out. */
  released?: { lowerTags: string[]; isPatchFree: boolean };
  /** For a call that fails for want of a base. */
  noBase?: NoBaseRemedies;
}

export async function findAdvice(
  found: RepositoryFindings,
  settings: Settings,
  request: Request,
): Promise<Advice> {
  if (!found.step && needsBase(found, settings, request)) {
    return { noBase: await findNoBaseRemedies(found, settings) };
  }
  const advice: Advice = {};
  if (found.skipped.doubts.length) advice.doubt = await mainDoubt(found);
  if (found.released) {
    advice.released = {
      lowerTags: await tagsOverRelease(found),
      isPatchFree: await isPatchFree(found),
    };
  }
  return advice;
}

function needsBase(
  { repo, skipped }: RepositoryFindings,
  { path, as, tagPrefix, tagPattern }: Settings,
  request: Request,
): boolean {
  if (request.failsWithoutBase) return true;
  // Without the whole history, the last commit to touch a path is not known either.
  if (repo.isShallow && path.length > 0) return true;
  // `--as 1.3.0` would make the first tag `v1.3.0`, where the releases are `app-1.2.0` and so on.
  return as !== undefined && (tagPrefix ?? tagPattern) === undefined &&
    mainFamily(skipped.passed.filter(({ reason }) => reason === "unread")).length > 0;
}

async function mainDoubt(found: RepositoryFindings): Promise<Advice["doubt"]> {
  const { repo, search: { base, tags, tagName }, skipped: { doubts } } = found;
  const own = tags.versions.find(({ name }) => name === base?.name);
  if (!own || doubts.some(({ name }) => name === tagName)) {
    return { tag: familyInReach(doubts, tagName)[0]?.tag ?? doubts[0], isAside: false };
  }
  const behind = await tagsBehind(repo, own.commit);
  const older = tags.skipped.filter((tag) => behind.has(tag.name) && !doubts.includes(tag));
  const [{ tag: main } = { tag: null }] = mainFamily<Tag>([...doubts, own, ...older], own);
  const tag = doubts.find((tag) => tag === main);
  return { tag: tag ?? doubts[0], isAside: !tag };
}

export interface NoBaseRemedies {
  /** The remote to fetch tags from, if the clone may lack them. */
  remote: string | null;
  /** A prefix under which `--skip-released` would find a release. */
  prefix: string | null;
}

/** For a commit with no tag of any kind in reach. */
async function findNoBaseRemedies(
  found: RepositoryFindings,
  filter: TagFilter,
): Promise<NoBaseRemedies> {
  const { repo, search: { tags }, scope } = found;
  const remotes = tags.versions.length ? [] : await listRemotes(repo);
  const remote = remotes.includes("origin") ? "origin" : remotes[0] ?? null;
  const unread = tags.skipped.filter((tag) => tag.reason === "unread");
  const byVersion = new Intl.Collator("en", { numeric: true });
  const number = ({ name }: Tag): string => name.replace(/^\D*/, "");
  const [main] = mainFamily(unread.sort((a, b) => byVersion.compare(number(b), number(a))));
  if (!main || filter.tagPattern !== undefined) return { remote, prefix: null };
  const { versions } = sortTags(unread, { ...filter, tagPrefix: main.prefix });
  const works = await highestElsewhere(repo, { ...scope, tags: versions });
  return { remote, prefix: works && main.prefix };
}

/** The lower tags that hide a release which the commit contains. None unless the base is one. */
async function tagsOverRelease(found: RepositoryFindings): Promise<string[]> {
  const { repo, search: { base, tags, tip }, released } = found;
  const lower = tags.versions.filter(({ version, commit }) =>
    compare(version, released!.version) < 0 && commit !== released!.commit
  );
  const later = await descendantsAmong(repo, released!.commit, lower.map(({ commit }) => commit));
  if (!base?.commit || !later.has(base.commit)) return [];
  const names = [];
  for (const { name, commit } of lower) {
    if (later.has(commit) && await descendsFrom(repo, tip, commit)) names.push(name);
  }
  return names;
}

/** Whether `--bump patch` would lead to a release that is not out yet. */
async function isPatchFree({ repo, step, scope }: RepositoryFindings): Promise<boolean> {
  if (step?.rule !== "trunk" || step.belowFloor || scope.series || !isFinal(step.from)) {
    return false;
  }
  const { version } = nextVersion(step.from, { branch: null, bump: "patch" });
  return !await alreadyOut(repo, scope, version);
}
