// Looks up in git what a warning or an error needs in order to suggest the right fix, such as the
// remote to fetch tags from. Git is asked only if there is a problem to report.

import { certain, nullIfExpected } from "../errors.ts";
import { descendantsAmong, descendsFrom } from "../git/history.ts";
import { defaultRemote, tagsBehind } from "../git/refs.ts";
import { type Settings, settingsOf } from "../options/mod.ts";
import { familyInReach, mainFamily } from "../rules/families.ts";
import { leavesSeries, nextVersion } from "../rules/next_version.ts";
import { compare, isFinal } from "../rules/release.ts";
import { type SkippedTag, sortTags, type Tag, type TagFilter } from "../rules/tags.ts";
import type { RepositoryFindings } from "./mod.ts";
import type { OtherSeries } from "./other_series.ts";
import { alreadyOut, highestElsewhere, scopeFor } from "./released.ts";
import type { Request } from "./request.ts";

/** Each field is set only if there is a warning or an error of that kind. */
export interface Advice {
  doubt?: Doubt;
  /**
   * This is set if the version leads to a release that is already tagged, as when the version is
   * `1.3.0-pre` and another branch has `v1.3.0`.
   */
  released?: { lowerTags: string[]; isPatchFree: boolean };
  /** This is set if the base is outside the series of releases that the branch is named for. */
  otherSeries?: OtherSeries | null;
  /** This is set if git-vsn must fail because there is no base tag. */
  noBase?: NoBaseRemedies;
  /**
   * The skipped tags that another package's config file reads as its versions. An error must not
   * suggest them, because this package would then get that package's version.
   */
  ownedTags?: string[];
}

/** The tag to warn about, because it looks like a release but was not read as a version. */
interface Doubt {
  tag: SkippedTag;
  /** True if the tag seems to belong to a side project, such as a plug-in. */
  isAside: boolean;
}

export async function findAdvice(
  found: RepositoryFindings,
  settings: Settings,
  request: Request,
): Promise<Advice> {
  if (!found.step && needsBase(found, settings, request)) {
    const ownedTags = await tagsOfOtherPackages(found, settings);
    return { noBase: await findNoBaseRemedies(found, settings, ownedTags), ownedTags };
  }
  const advice: Advice = {};
  if (settings.requireRelease && found.facts.parts?.label) {
    advice.ownedTags = await tagsOfOtherPackages(found, settings);
  }
  if (found.skipped.doubts.length) advice.doubt = await mainDoubt(found);
  if (found.step && leavesSeries(found.step) && !settings.as) {
    const { findOtherSeries } = await import("./other_series.ts");
    advice.otherSeries = await findOtherSeries(found, settings).catch(nullIfExpected);
  }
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
  // With `--path`, the version has the hash of the last commit that touched the path. A shallow
  // clone with no base tag may lack that commit, so even `--format {sha}` must fail there.
  if (repo.isShallow && path.length > 0) return true;
  // `--as 1.3.0` normally works with no base tag. But if the history has tags such as `app-1.2.0`
  // and no prefix or pattern is set, it must fail, or it would start a second set of tags at
  // `v1.3.0`.
  return as !== undefined && (tagPrefix ?? tagPattern) === undefined &&
    mainFamily(skipped.passed.filter(({ reason }) => reason === "unread")).length > 0;
}

/**
 * Returns the names of the skipped tags that another package's config file reads as versions. If
 * this package has no tag prefix or pattern, the list is empty, because those tags may be its own
 * too.
 */
async function tagsOfOtherPackages(
  { repo, search }: RepositoryFindings,
  settings: Settings,
): Promise<string[]> {
  const unread = search.tags.skipped.filter(({ reason }) => reason === "unread");
  const hasChosen = (settings.tagPrefix ?? settings.tagPattern) !== undefined;
  if (!hasChosen || !repo.root || settings.config === false || unread.length === 0) return [];
  const configs = await (await import("./configs.ts")).allConfigs(repo, settings.configFile);
  return configs.filter((config) => config !== settings.configFile)
    .flatMap((config) => sortTags(unread, settingsOf(config)).versions.map(({ name }) => name));
}

async function mainDoubt(found: RepositoryFindings): Promise<Doubt> {
  const { repo, search: { base, tags, tagName }, skipped: { doubts } } = found;
  const nearest = certain(doubts[0]);
  const own = tags.versions.find(({ name }) => name === base?.name);
  if (!own || doubts.some(({ name }) => name === tagName)) {
    return { tag: familyInReach(doubts, tagName)[0]?.tag ?? nearest, isAside: false };
  }
  const behind = await tagsBehind(repo, own.commit);
  const older = tags.skipped.filter((tag) => behind.has(tag.name) && !doubts.includes(tag));
  const [{ tag: main } = { tag: null }] = mainFamily<Tag>([...doubts, own, ...older], own);
  const tag = doubts.find((tag) => tag === main);
  return { tag: tag ?? nearest, isAside: !tag };
}

export interface NoBaseRemedies {
  /** The remote to fetch tags from, if the clone may lack them. */
  remote: string | null;
  /**
   * A tag prefix, such as `app-`, with which `-t app- --skip-released` would find a release on
   * another branch.
   */
  prefix: string | null;
}

/** Looks for a remote or a tag prefix that would give the commit a base tag. */
async function findNoBaseRemedies(
  found: RepositoryFindings,
  filter: TagFilter,
  ownedTags: string[],
): Promise<NoBaseRemedies> {
  const { repo, search: { tags }, scope } = found;
  const remote = tags.versions.length ? null : await defaultRemote(repo);
  const unread = tags.skipped.filter((tag) =>
    tag.reason === "unread" && !ownedTags.includes(tag.name)
  );
  const byVersion = new Intl.Collator("en", { numeric: true });
  const number = ({ name }: Tag): string => name.replace(/^\D*/, "");
  const [main] = mainFamily(unread.sort((a, b) => byVersion.compare(number(b), number(a))));
  if (!main || filter.tagPattern !== undefined) return { remote, prefix: null };
  const { versions } = sortTags(unread, { ...filter, tagPrefix: main.prefix });
  const works = await highestElsewhere(repo, { ...scope, tags: versions });
  return { remote, prefix: works && main.prefix };
}

/**
 * Returns the tags that are newer than the release `found.released` but read as a lower version.
 * For example, `v2.1.0-patched` is tagged after `v2.1.0`, but reads as its pre-release. The list is
 * empty unless the base tag is one of these tags.
 */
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

/** Returns whether `--bump patch` would lead to a release that is not out yet. */
async function isPatchFree({ repo, step, scope, facts }: RepositoryFindings): Promise<boolean> {
  if (step?.rule !== "trunk" || step.belowFloor || !isFinal(step.from)) return false;
  if (scopeFor(scope, facts.parts!).series) return false;
  const { version } = nextVersion(step.from, { branch: null, bump: "patch" });
  return !await alreadyOut(repo, scope, version);
}
